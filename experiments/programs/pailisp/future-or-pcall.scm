;; fib and tarai with a process for each operand of their main call, made by `future` or by `pcall`
;; (section 5.2 of the PaiLisp paper). Arguments: fib or tarai, and future or pcall.

(define-syntax future-call
  (syntax-rules ()
    ((_ operator operand ...) (operator (future operand) ...))))

(define-syntax programs-with
  (syntax-rules ()
    ((_ parallel-call)
     (letrec ((fib (lambda (n)
                     (if (< n 2) n (parallel-call + (fib (- n 1)) (fib (- n 2))))))
              (tarai (lambda (x y z)
                       (if (> x y)
                           (parallel-call tarai
                                          (tarai (- x 1) y z)
                                          (tarai (- y 1) z x)
                                          (tarai (- z 1) x y))
                           y))))
       (list (cons "fib" (lambda () (fib 18)))
             (cons "tarai" (lambda () (tarai 8 4 0))))))))

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("fib" "future")))
(define programs
  (if (string=? (cadr arguments) "pcall") (programs-with pcall) (programs-with future-call)))
(define program (cdr (assoc (car arguments) programs)))

(display (measure (touch (program))))
(newline)
