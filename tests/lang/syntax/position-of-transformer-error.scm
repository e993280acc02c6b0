;; exit: 1
;; err: position-of-transformer-error.scm:4:10: twice: expected 1 argument, got 2
(define-macro (twice e) `(begin ,e ,e))
(display (twice 1 2))
