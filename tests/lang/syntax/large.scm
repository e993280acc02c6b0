;; stress: no
;; out: 9 checks
;; Long forms and deep constants.
(load "checks.inc")

(define (numbered count make)
  (do ((i (- count 1) (- i 1)) (all '() (cons (make i) all))) ((< i 0) all)))
(define (nested count wrap core)
  (if (= count 0) core (nested (- count 1) wrap (wrap core))))
(define (name i) (string->symbol (string-append "v" (number->string i))))

(check 19999 (eval `(and ,@(numbered 20000 values))))
(check 1 (eval `(or ,@(numbered 20000 (lambda (i) #f)) 1)))
(check 19999 (eval `(let () ,@(numbered 20000 values))))
(check 2999 (eval `(let ((x 2999)) (cond ,@(numbered 3000 (lambda (i) `((= x ,i) ,i)))))))
(check 2999 (eval `(case 2999 ,@(numbered 3000 (lambda (i) `((,i) ,i))))))
(check 999 (eval `(let () ,@(numbered 1000 (lambda (i) `(define ,(name i) ,i))) v999)))
(check 3000 (eval (nested 3000 (lambda (e) `(+ 1 ,e)) 0)))
(check (numbered 5000 values)
       (eval (list 'quasiquote
                   (numbered 5000 (lambda (i)
                                    (case (modulo i 3)
                                      ((0) i)
                                      ((1) (list 'unquote `(+ ,i)))
                                      (else (list 'unquote-splicing `(list ,i)))))))))

(define-syntax boxed (syntax-rules () ((_ datum) '(box datum))))
(define deep (nested 100000 list '()))
(check #t (eq? deep (cadr (eval `(boxed ,deep)))))

(report)
