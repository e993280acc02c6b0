;; races: yes
;; The two calls share no data, so they could have come in the other order.
(define counts (vector 0 0))
(define count! (exlambda (i) (vector-set! counts i 1)))
(define result #f)
(par (begin (set! result 'ready) ; here
            (count! 0))
     (begin (compute 100000)
            (count! 1)
            (display result))) ; here
