;; cause: parallelism
;; options: -m xeon-e7 --ces 10
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(display
 (pcall + (spin 200000) (spin 200000))) ; here
