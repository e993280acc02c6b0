;; cause: bandwidth
;; options: -m modern-smp --ces 8 --set memory.bytes_per_cycle=0.5
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 40))
    (compute 1000)
    (make-vector 1000 k))) ; here
(pmapcar worker (iota 8))
