(define-library (paisim)
  (include-library-declarations "paisim/exports.scm"))
