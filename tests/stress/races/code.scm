;; out: survived
;; Forms are compiled while other processes break each of their pairs and mend it at once.
(define forms
  (read (open-input-string "(
    (let loop ((a 1) (b 2)) (define (f x . y) x) (define z 3) (set! a b) (if a (f b) z))
    (let* ((a 1) (b a)) (letrec ((c (lambda (x y) x))) (do ((i 0 (+ i 1))) (#t a) b)))
    (cond ((car '(1)) => list) (else (case 1 ((1 2) 3) (else (and 1 (or 2 (when 3 4)))))))
    (let-syntax ((m (syntax-rules (k) ((_ (a b) ... k) '(a ... #(b ...)))))) (m (1 2) (3 4) k))
    (let () (define-record-type p (make-p x) p? (x p-x set-p-x!)) `(1 ,(make-p 1) ,@'(2) #(3)))
    (let-values (((a b) (values 1 2))) (cond-expand ((and r7rs (not x)) a) (else b)))
    (begin (define-values (p q) (values 1 2)) (define ((f a) b) a) (case-lambda ((a) a) (b b)))
    (lambda () (pcall + (future 1) (delay 2)) (pcond (1 2)) (exlambda (a) (guard (e (1 2)) a)))
    (import (rename (only (scheme base) car cdr) (car first-of)) (prefix (scheme char) c)))")))

(define (pairs-of x)
  (if (pair? x) (cons x (append (pairs-of (car x)) (pairs-of (cdr x)))) '()))

(define (break-and-mend! pair junk)
  (let ((head (car pair)) (tail (cdr pair)))
    (set-cdr! pair junk)
    (set-cdr! pair tail)
    (set-car! pair junk)
    (set-car! pair head)))

(define (compile form)
  (eval form (interaction-environment)))

(define (race-over form)
  (define pairs (list->vector (pairs-of form)))
  (define done #f)
  (define (vandalise)
    (do () (done)
      (let ((pair (vector-ref pairs (random (vector-length pairs))))
            (junk (vector-ref #(0 () x (x) (1 2 3 4 5) "text") (random 6))))
        (do ((i 0 (+ i 1))) ((= i 100))
          (break-and-mend! pair junk)))))
  (define (compile-often)
    (do ((i 0 (+ i 1))) ((= i 500))
      (guard (problem (#t #f))
        (compile (if (memq (car form) '(import begin)) form (list 'lambda '() form)))))
    (set! done #t))
  (par (vandalise) (compile-often)))

(for-each compile forms)
(for-each race-over forms)
(display "survived")
(newline)
