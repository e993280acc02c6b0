;; The 20th Fibonacci number. Calls below a cut-off make no futures.
;; Argument: the cut-off (default 2, which leaves a future in every call that recurs).

(define cutoff (if (pair? (cdr (command-line))) (string->number (cadr (command-line))) 2))

(define (serial-fib n)
  (if (< n 2) n (+ (serial-fib (- n 1)) (serial-fib (- n 2)))))

(define (fib n)
  (if (< n cutoff)
      (serial-fib n)
      (+ (future (fib (- n 1))) (fib (- n 2)))))

(display (measure (fib 20)))
(newline)
