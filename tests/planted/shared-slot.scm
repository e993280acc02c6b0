;; cause: true-sharing
;; options: -m origin-2000 --ces 8
(define best (vector 0))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 2000))
    (compute 60)
    (vector-set! best 0 k))) ; here
(pmapcar worker (iota 8))
