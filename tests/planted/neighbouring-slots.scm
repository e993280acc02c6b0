;; cause: false-sharing
;; options: -m xeon-e7 --ces 4
(define table (make-vector 2000 1))
(define sums (make-vector 4 0))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 4000))
    (let ((x (vector-ref table (modulo k 2000))))
      (vector-set! sums i (+ x (vector-ref sums i))) ; here
      (compute 20))))
(pmapcar worker (iota 4))
