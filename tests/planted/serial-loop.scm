;; cause: parallelism
;; options: -m ideal --ces 16
(define (square-all v)
  (pmapcar (lambda (i) (compute 5000)) (iota 64)))
(define v (make-vector 5000 1))
(square-all v)
(do ((i 0 (+ i 1)) (sum 0 (+ sum (vector-ref v i)))) ((= i 5000) sum)) ; here
