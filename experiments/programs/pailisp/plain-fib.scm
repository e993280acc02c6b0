;; Fibonacci numbers with no parallel form. fib 15 makes 1,973 calls.

(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(display (measure (fib 15)))
(newline)
