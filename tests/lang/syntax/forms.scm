;; out: 60 checks
;; The core and derived forms of R5RS and R7RS.
(load "checks.inc")

;; lambda and define
(check '(3 4) ((lambda x x) 3 4))
(check '(5 6) ((lambda (x y . z) z) 3 4 5 6))
(define ((adder a) b . more) (apply + a b more))
(check 6 ((adder 1) 2 3))
(define unset)
(set! unset 1)
(check 1 unset)

;; Bodies
(check 45 (let ((x 5))
            (define foo (lambda (y) (bar x y)))
            (define (bar a b) (+ (* a b) a))
            (foo (+ x 3))))
(check '(c b a) (let ()
                  (define log '())
                  (set! log (cons 'a log))
                  (set! log (cons 'b log))
                  (begin (define last (cons 'c log)) (begin))
                  last))
(check 2 (let () (define x 1) (define x (+ x 1)) x))
(check 2 ((lambda (x) (define x 2) x) 1))

;; The let family
(check 35 (let ((x 2) (y 3)) (let ((x 7) (z (+ x y))) (* z x))))
(check 70 (let ((x 2) (y 3)) (let* ((x 7) (z (+ x y))) (* z x))))
(check 3 (let* ((x 1) (x (+ x 1)) (x (+ x 1))) x))
(check 1 (let* () (define x 1) x))
(check -1 (let - ((n (- 1))) n))
(check '(2 1 0) (let loop ((i 0) (all '())) (if (= i 3) all (loop (+ i 1) (cons i all)))))
(check 1 (let loop ((loop 1)) loop))
(check #t (letrec ((even? (lambda (n) (if (zero? n) #t (odd? (- n 1)))))
                   (odd? (lambda (n) (if (zero? n) #f (even? (- n 1))))))
            (even? 88)))
(check 5 (letrec* ((p (lambda (x) (+ 1 (q (- x 1)))))
                   (q (lambda (y) (if (zero? y) 0 (+ 1 (p (- y 1))))))
                   (x (p 5))
                   (y x))
           y))
(check 7 (letrec ((a 7) (get (lambda () a))) (get)))

;; letrec stores its values only when it has them all, and always in the same places.
(check 0 (let ((again #f))
           (letrec ((x (call/cc (lambda (k) (set! again k) 0)))
                    (y (call/cc (lambda (k) (set! again k) 0))))
             (if again
                 (let ((k again)) (set! again #f) (set! x 1) (set! y 1) (k 0))
                 (+ x y)))))
(check #t (letrec ((x (call/cc (lambda (k) (list #t k)))))
            (if (car x)
                ((cadr x) (list #f (lambda () x)))
                (eq? x ((cadr x))))))

;; do
(check '#(0 1 2) (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i i)))
(check '(2 1 0) (do ((i 0 (+ i 1)) (all '() (cons (lambda () i) all)))
                    ((= i 3) (map (lambda (f) (f)) all))))
(check 6 (do ((i 0 (+ i 1)) (sum 0)) ((= i 2) sum) (do ((j 0 (+ j 1))) ((= j 3)) (set! sum (+ sum 1)))))

;; Conditionals
(check '(#t 2 #f #f 1 3) (list (and) (and 1 2) (and #f (car '())) (or) (or 1 (car '())) (or #f 3)))
(check 2 (cond ((assv 'b '((a 1) (b 2))) => cadr) (else #f)))
(check '(b) (cond (#f) ((memq 'b '(a b))) (else 'no)))
(check 'last (cond (#f => car) (else 'first 'last)))
(check 'composite (case (* 2 3) ((2 3 5 7) 'prime) (() 'none) ((1 4 6 8 9) 'composite)))
(check 'c (case (car '(c d)) ((a e) 'vowel) (else => values)))
(check -2.5 (case 2.5 ((#\a "a") 'no) ((2.5) => -)))
(check 'yes (case (future 'a) ((a) 'yes) (else 'no)))
(check '(2 4) (list (when #t 1 2) (unless #f 3 4)))

;; Shadowed keywords
(check 'ok (let ((=> #f)) (cond (#t => 'ok))))
(check 'second (let ((else #f)) (cond (else 'first) (#t 'second))))
(check '(1 2 3) (let ((if list)) (if 1 2 3)))
(check '(x) ((lambda lambda lambda) 'x))
(check '(1 2 3) ((lambda (begin) (begin 1 2 3)) list))
(check -1 (let ((quote -)) '1))
(check 3 (let ((lambda 1)) (define (f) 2) (+ lambda (f))))
(check '(1 2) (let ((define list)) (define 1 2)))
(check 'one (let ((eqv? #f)) (case 1 ((1) 'one))))

;; quasiquote
(check '(a 3 4 5 b) `(a ,(+ 1 2) ,@(map abs '(4 -5)) b))
(check '((foo 7) . cons) `((foo ,(- 10 3)) ,@(cdr '(c)) . ,(car '(cons))))
(check '#(10 2 4 3 unquote x) `#(10 ,(+ 1 1) ,@(list 4 3) unquote x))
(check '(a `(b ,(+ 1 2) ,(foo 4 d) e) f) `(a `(b ,(+ 1 2) ,(foo ,(+ 1 3) d) e) f))
(check '(a `(b ,x ,'y d) e) (let ((p 'x) (q 'y)) `(a `(b ,,p ,',q d) e)))
(check '(quasiquote (unquote 1 2)) ``,,@(list 1 2))
(check '(1 . 2) `(1 ,@2))
(check '(1 2 3) (let ((cons 1) (append '(2))) `(,cons ,@append 3)))
(check '((unquote x)) (let ((unquote 1)) `(,x)))

;; quote
(define (constant) '(1 2))
(check #t (eq? (constant) (constant)))
(check #t (let ((ring '#0=(a b . #0#))) (eq? ring (cddr ring))))

;; Multiple values and case-lambda
(check '(x y a b) (let ((a 'a) (b 'b) (x 'x) (y 'y))
                    (let-values (((a b) (values x y)) ((x y) (values a b))) (list a b x y))))
(check '(x y x y) (let ((a 'a) (b 'b) (x 'x) (y 'y))
                    (let*-values (((a b) (values x y)) ((x y) (values a b))) (list a b x y))))
(check '(1 (2 3) ()) (let-values (((a . b) (values 1 2 3)) (c (values))) (list a b c)))
(define results 'mine)
(define-values (one two . others) (values 1 2 3 4))
(define-values () (values))
(check '(1 2 (3 4) mine) (list one two others results))
(check '(1 (2 3)) (let () (define-values (a) 1) (define-values all (values 2 3)) (list a all)))
(define plus (case-lambda (() 0) ((a) a) ((a b . more) (apply plus (+ a b) more))))
(check '(0 1 10) (list (plus) (plus 1) (plus 1 2 3 4)))

;; Records
(define-record-type point (point y x) point? (x point-x set-point-x!) (y point-y) (tag point-tag))
(define here (point 1 2))
(set-point-x! here (+ (point-x here) 10))
(check '(12 1 #t #f) (list (point-x here) (point-y here) (point? here) (point? (vector 1 2))))
(define (new-kind)
  (define-record-type <box> make-box box? (value unbox))
  (cons (make-box 1) box?))
(check '(#t #f) (let ((a (new-kind)) (b (new-kind))) (list ((cdr a) (car a)) ((cdr a) (car b)))))

(report)
