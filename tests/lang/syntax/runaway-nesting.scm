;; exit: 4
;; err: code is nested more than 10000 deep
(define-syntax deeper (syntax-rules () ((_) (begin 1 (deeper)))))
(deeper)
