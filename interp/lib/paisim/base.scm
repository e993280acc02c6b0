(define-library (paisim base)
  (include-library-declarations "exports.scm"))
