;;; PaiLisp's own forms. They are all built in, so this only lists their names.

(define-library (paisim)
  (include-library-declarations "paisim/exports.scm"))
