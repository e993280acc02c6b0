;; `future` and `par-or` as macros over the kernel (Table 2 of the PaiLisp paper).
;; Arguments: future or par-or, and call/cc or call/ep.

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("future" "call/cc")))
(eval (if (string=? (cadr arguments) "call/ep")
          '(import (paisim kernel ep))
          '(import (paisim kernel))))

(define (fib n) (if (< n 2) 1 (+ (fib (- n 2)) (fib (- n 1)))))

;; Fig. 20. `+` cannot force these futures, so both are made first and then touched.
(define (future-fib n)
  (if (< n 2)
      1
      (let* ((left (future (future-fib (- n 2))))
             (right (future (future-fib (- n 1)))))
        (+ (touch left) (touch right)))))

(display (if (string=? (car arguments) "future")
             (measure (future-fib 10))
             (measure (par-or (fib 20) (fib 15) (fib 10)))))
(newline)
