;; Captures n nested continuations, and returns through each by having a new process invoke it
;; (Fig. 19 of the PaiLisp paper). Arguments: n, and call/cc or call/ep.

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("20" "call/cc")))
(define n (string->number (car arguments)))

(define-syntax run-with
  (syntax-rules ()
    ((_ capture)
     (letrec ((lcp (lambda (n)
                     (lambda (k)
                       (if (zero? n)
                           (k 0)
                           (begin (capture (lcp (- n 1)))
                                  (spawn (k 0))
                                  (suspend)))))))
       (measure (capture (lcp n)))))))

(display (if (string=? (cadr arguments) "call/ep") (run-with call/ep) (run-with call/cc)))
(newline)
