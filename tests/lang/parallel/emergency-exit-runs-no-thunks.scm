;; exit: 3
(define (say) (display "cleaned"))
(dynamic-wind list (lambda () (par (dynamic-wind list (lambda () (emergency-exit 3)) say))) say)
