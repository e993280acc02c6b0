;; cause: none
;; options: -m alliant-fx80 --ces 1
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(display (fib 15))
