;; cause: none
;; options: -m xeon-e7 --ces 10
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(measure (pmapcar (lambda (i) (spin 20000)) (iota 100)))
