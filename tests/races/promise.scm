;; races: no
(define table (make-vector 4 0))
(define filled (delay (vector-fill! table 7)))
(pmapcar (lambda (i) (force filled) (vector-ref table i)) (iota 4))
