;; out: body
;; out: operand
;; out: future
;; out: main
;; exit: 7
;; No handler sees the exit, the closure is released, and each process cleans up before its parent.
(define say (exlambda (text . code)
              (if (pair? code)
                  (dynamic-wind list (lambda () (exit (car code))) (lambda () (show text)))
                  (show text))))
(define (show text) (display text) (newline))
(define-syntax cleaning
  (syntax-rules ()
    ((_ text body)
     (guard (e (#t (show "caught")))
       (dynamic-wind list (lambda () body (show "went on")) (lambda () (say text)))))))

(cleaning "main"
  (touch (future (cleaning "future"
                   (par-or (pcall list 1 (cleaning "operand" (say "body" 7))) #f)))))
