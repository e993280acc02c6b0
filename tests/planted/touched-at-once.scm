;; cause: parallelism
;; options: -m modern-smp --ces 8
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(do ((i 0 (+ i 1))) ((= i 40))
  (touch (future (spin 10000)))) ; here
