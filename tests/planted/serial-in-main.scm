;; cause: parallelism
;; options: -m modern-smp --ces 8
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(define (phase) (pmapcar (lambda (i) (spin 10000)) (iota 32)))
(define (main)
  (phase)
  (spin 60000) ; here
  (phase))
(main)
