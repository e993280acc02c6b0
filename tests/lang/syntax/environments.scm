;; out: 20 checks
;; Programs' own definitions of built-in names, and eval.
(load "checks.inc")

;; A definition further down is what an earlier procedure means.
(define (early) (list (abs -1) (assert 2) (delay 3)))
(define original-abs abs)
(define (abs x) (list 'abs (original-abs x)))
(begin (define (assert x) (list 'assert x)))
(define (delay x) (list 'delay x))
(check '((abs 1) (assert 2) (delay 3)) (early))

;; So is an assignment, even of a primitive that is otherwise compiled in line.
(define (second items) (cadr items))
(check 2 (second '(1 2)))
(set! cadr car)
(check 1 (second '(1 2)))

;; The library and its macros keep their own.
(define (append . lists) 'mine)
(define (call-with-values . arguments) 'mine)
(check '(1 2 3) `(,@(list 1 2) 3))
(check 3 (let-values (((a b) (values 1 2))) (+ a b)))
(check 'unbound (guard (e (#t 'unbound)) (%record #f)))

;; A local variable that is assigned leaves the keyword alone.
(check 2 (let ((when 1)) (set! when 2) when))
(check 1 (when #t 1))

;; eval
(check 21 (eval '(* 7 3) (scheme-report-environment 5)))
(check 1 (eval '(abs -1) (scheme-report-environment 5)))
(check '(abs 1) (eval '(abs -1)))
(check 20 ((eval '(lambda (f x) (f x x)) (null-environment 5)) + 10))
(check 'unbound (guard (e (#t 'unbound)) (eval 'car (null-environment 5))))
(eval '(define made 1) (interaction-environment))
(eval '(define made 2) (scheme-report-environment 5))
(check 1 made)
(check 5 (eval '(begin (define-syntax five (syntax-rules () ((_) 5))) (five))))
(check 5 (five))
(check 6 (eval (cons (future '+) (future (list 1 (future (list '+ 2 (future 3))))))))
(check #t (let ((data (list 1 2))) (eq? data (eval (list 'quote data)))))
(check '(1 4 9) (pmapcar (lambda (n) (eval `(* ,n ,n))) '(1 2 3)))

;; The rest of a top-level begin is part of a continuation.
(define again #f)
(define rounds 0)
(begin (call/cc (lambda (k) (set! again k)))
       (set! rounds (+ rounds 1)))
(if (< rounds 2) (again #f))
(check 2 rounds)

(report)
