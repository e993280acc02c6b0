;;; The parallel constructs over the kernel, with call/cc. See kernel/constructs.scm.

(define-library (paisim kernel)
  (export future touch force delay pcall eager par par-and par-or pcond pcond# pmapcar
          (rename monitor-lambda exlambda) make-cvar wait signal)
  (begin (define capture call/cc))
  (include "kernel/constructs.scm"))
