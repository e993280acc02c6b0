;; races: no
(define v (make-vector 6 0))
(define (put! i) (vector-set! v i 1) #t)
(pcall list (put! 0) (put! 1))
(par-and (put! 2) (put! 3))
(pcond ((not (put! 4)) 'never) ((put! 5) 'second))
(par (display v) (display v))
(vector-fill! v 0)
