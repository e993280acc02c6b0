;; Fibonacci numbers with one future per call. Argument: n (default 18).

(define (fib n)
  (if (< n 2)
      n
      (+ (future (fib (- n 1))) (fib (- n 2)))))

(define arguments (map string->number (cdr (command-line))))
(define n (if (pair? arguments) (car arguments) 18))

(display (measure (fib n)))
(newline)
