;; races: yes
(define balance 0)
(define deposit! (exlambda (n)
                   (set! balance (+ balance n)))) ; here
(par (deposit! 1)
     (display balance)) ; here
