;;; Another name for (paisim).

(define-library (paisim base)
  (include-library-declarations "exports.scm"))
