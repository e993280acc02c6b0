;; out: 42 passed
;; R5RS, chapters 4 and 5.
(include "../data/checks.inc")

;; 4.1 Primitive expressions
(check ((quote (f . #(1))) (f . #(1))) (''z (quote z)) ('"s" "s") (#\q #\q)
       (((if #t - +) 9 2) 7) (((lambda all all) 1 2) (1 2)) (((lambda (a . more) more) 1) ())
       ((if '() 'yes 'no) yes) ((if 0 'yes 'no) yes)
       ((let ((n 1)) (set! n (* n 5)) n) 5))

;; 4.2.1 Conditionals
(check ((cond (#f 1) ((+ 1 2))) 3) ((cond ((memv 2 '(1 2 3)) => length) (else 0)) 2)
       ((case (+ 1 1) ((1 3) 'odd) ((0 2) 'even)) even) ((case "a" (("a") 1) (else 2)) 2)
       ((case (expt 2 70) ((1180591620717411303424) 'big) (else 'no)) big)
       ((case 2.0 ((2) 'exact) ((2.0) 'inexact)) inexact) ((case '() (() 1) ((()) 2)) 2)
       ((and) #t) ((or) #f) ((and 1 #f (car 0)) #f) ((or #f 'a (car 0)) a))

;; 4.2.2 to 4.2.4 Binding and iteration
(check ((let ((a 1) (b 2)) (let ((a b) (b a)) (list a b))) (2 1))
       ((let* ((a 1) (a (+ a 1)) (b a)) (list a b)) (2 2))
       ((letrec ((ping (lambda (n) (if (= n 0) 'ping (pong (- n 1)))))
                 (pong (lambda (n) (if (= n 0) 'pong (ping (- n 1))))))
          (ping 7))
        pong)
       ((do ((i 0 (+ i 1)) (seen '() (cons i seen)) (fixed 9)) ((= i 3) (cons fixed seen)))
        (9 2 1 0))
       ((do ((i 0 (+ i 1)) (all '() (cons (lambda () i) all)))
            ((= i 3) (map (lambda (f) (f)) all)))
        (2 1 0))
       ((let swap ((a 1) (b 2) (n 3)) (if (= n 0) (list a b) (swap b a (- n 1)))) (2 1)))

;; 4.2.5 Delayed evaluation
(check ((let* ((runs 0) (p (delay (begin (set! runs (+ runs 1)) runs)))) (force p) (force p)) 1)
       ((letrec ((first? #t)
                 (p (delay (if first? (begin (set! first? #f) (force p) 'outer) 'inner))))
          (force p))
        inner))

;; 4.2.6 Quasiquotation
(check (`(1 ,(+ 1 1) ,@(list 3 4) . ,(+ 2 3)) (1 2 3 4 . 5)) (`#(a ,@'(b c) ,'d) #(a b c d))
       (`(,@'() . x) x) (`,(+ 1 2) 3)
       (`(p `(q ,(r ,(* 2 3)))) (p `(q ,(r 6))))
       (`(p `(q ,,@(list 1 2))) (p `(q (unquote 1 2)))))

;; 4.3 Macros
(define-syntax either
  (syntax-rules () ((_ a b) (let ((held a)) (if held held b)))))
(check ((let ((held 'mine) (if list)) (either #f held)) mine)
       ((let ((v 'old)) (let-syntax ((get (syntax-rules () ((_) v)))) (let ((v 'new)) (get)))) old)
       ((letrec-syntax ((size (syntax-rules () ((_) 0) ((_ a b ...) (+ 1 (size b ...))))))
          (size x y z))
        3)
       ((let-syntax ((flat (syntax-rules () ((_ #(a b ...) ...) '(a ... (b ...) ...)))))
          (flat #(1 2 3) #(4)))
        (1 4 (2 3) ())))

;; 5 Definitions
(begin (define one 1) (define (rest-of a . more) more))
(define one (+ one 1))
(check (one 2) ((rest-of 1 2) (2))
       ((let () (define (a) (b)) (begin (define (b) 'inner)) (a)) inner))

(report)
