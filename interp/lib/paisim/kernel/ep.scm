;;; The parallel constructs over the kernel, with call/ep. See constructs.scm.

(define-library (paisim kernel ep)
  (export future touch force delay pcall eager par par-and par-or pcond pcond# pmapcar
          (rename monitor-lambda exlambda) make-cvar wait signal)
  (begin (define capture call/ep))
  (include "constructs.scm"))
