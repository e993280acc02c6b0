;; cause: remote-memory
;; options: -m bbn-butterfly --ces 4 --set costs.call=1 --set costs.variable=1 --set costs.primitive=1 --set costs.constant=1 --set costs.branch=1 --set memory.remote_cycles=60
(define (sum v) (do ((j 0 (+ j 1)) (s 0 (+ s (vector-ref v j)))) ((= j 4000) s))) ; here
(define data (pmapcar (lambda (ce) (move ce) (make-vector 4000 1)) (iota 4)))
(measure (pmapcar (lambda (ce) (move ce) (sum (list-ref data (modulo (+ ce 1) 4)))) (iota 4)))
