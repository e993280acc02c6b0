;; cause: spinning
;; options: -m modern-smp --ces 8
(define lock (make-flag))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 30))
    (let retry () (if (test-and-set! lock) (retry))) ; here
    (compute 10000)
    (clear! lock)
    (compute 1000)))
(pmapcar worker (iota 8))
