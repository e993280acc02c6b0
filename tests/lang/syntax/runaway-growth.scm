;; exit: 4
;; err: too large after macro expansion
(define-syntax double (syntax-rules () ((_ x ...) (double x ... x ...))))
(double 1)
