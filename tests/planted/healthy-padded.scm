;; cause: none
;; options: -m modern-smp --ces 4
(define counts (make-vector 128 0))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 20000))
    (vector-set! counts (* i 32) (+ (vector-ref counts (* i 32)) 1))
    (compute 40)))
(pmapcar worker (iota 4))
