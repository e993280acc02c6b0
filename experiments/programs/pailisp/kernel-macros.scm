;; `future` and `par-or` as macros over the kernel (Table 2 of the PaiLisp paper).
;; Arguments: future or par-or; how many times to run it, if more than once; and call/cc or call/ep.

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("future" "call/cc")))
(eval (if (string=? (last arguments) "call/ep")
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

(define future? (string=? (car arguments) "future"))
(define runs (if (= (length arguments) 3) (string->number (cadr arguments)) 1))

(define (run)
  (if future?
      (measure (future-fib 10))
      (measure (par-or (fib 20) (fib 15) (fib 10)))))

(do ((done 1 (+ done 1))) ((>= done runs)) (run))
(display (run))
(newline)
