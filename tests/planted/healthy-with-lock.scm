;; cause: none
;; options: -m modern-smp --ces 4
(define total 0)
(define add! (exlambda (n) (set! total (+ total n))))
(pmapcar (lambda (i) (compute 200000) (add! i)) (iota 32))
(display total)
