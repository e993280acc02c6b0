;; out: 68 passed
;; R5RS, chapter 6.
(include "../data/checks.inc")

;; 6.1 Equivalence
(check ((eqv? (expt 10 30) (expt 10 30)) #t) ((eqv? 1/3 (/ 2 6)) #t) ((eqv? 1 1.0) #f)
       ((eqv? (list 1) (list 1)) #f) ((eq? '() '()) #t) ((eqv? #f '()) #f) ((eq? car car) #t)
       ((equal? '(#(1 "a") . 2) (cons (vector 1 (string #\a)) 2)) #t))

;; 6.2 Numbers
(check ((map integer? '(4.0 8/2 4.5 x)) (#t #t #f #f)) ((rational? 0.5) #t) ((complex? 1) #t)
       ((< 1 2 2) #f) ((>= 3 3 1) #t) ((max 1 2.0 3) 3.0) ((list (+) (*) (- 2) (/ 2)) (0 1 -2 1/2))
       ((map modulo '(17 -17 17 -17) '(5 5 -5 -5)) (2 3 -3 -2))
       ((map remainder '(17 -17 17 -17.0) '(5 5 -5 -5)) (2 -2 2 -2.0))
       ((list (gcd) (lcm) (gcd -12 18) (lcm -4 6.0)) (0 1 6 12.0))
       ((list (numerator 10/4) (denominator 0.75) (denominator 0)) (5 4.0 1))
       ((map round '(0.5 1.5 -2.5 5/2 7/2)) (0.0 2.0 -2.0 2 4))
       ((list (floor -1.5) (ceiling -1.5) (truncate -1.5) (floor -1/2)) (-2.0 -1.0 -1.0 -1))
       ((rationalize 27/100 1/50) 1/4) ((list (sqrt 49) (sqrt 1/4) (sqrt 6.25)) (7 1/2 2.5))
       ((list (expt 0 0) (expt 2 -2) (expt 2.0 3)) (1 1/4 8.0)) ((inexact->exact 0.125) 1/8)
       ((number->string 255 16) "ff") ((map string->number '("#b101" "#e1.5" "#i1/2" "1e2" "-" "."))
                                       (5 3/2 0.5 100.0 #f #f)))

;; 6.3.1 to 6.3.3 Booleans, lists and symbols
(check ((map not '(#f () 0 nil)) (#t #f #f #f)) ((boolean? '()) #f)
       ((map list? (list '() '(1 . 2) (circular 1))) (#t #f #f))
       ((append '(1) '() '(2) 3) (1 2 . 3)) ((append) ()) ((append '() 'a) a)
       ((let ((end (list 1))) (eq? end (cdr (append '(0) end)))) #t)
       ((reverse '(1 (2 3) 4)) (4 (2 3) 1)) ((list-tail '(1 2) 2) ()) ((list-ref '(a b) 1) b)
       ((memq (list 1) '((1))) #f) ((member (list 1) '(0 (1) 2)) ((1) 2))
       ((assv 2.5 '((1 . a) (2.5 . b))) (2.5 . b)) ((assoc "k" '(("k" . 1))) ("k" . 1))
       ((symbol->string (string->symbol "Two Words")) "Two Words")
       ((eq? 'abc (string->symbol "abc")) #t))

;; 6.3.4 to 6.3.6 Characters, strings and vectors
(check ((char<? #\0 #\9 #\A #\a) #t) ((char-ci=? #\k #\K) #t) ((char-upcase #\1) #\1)
       ((map char->integer '(#\space #\newline #\()) (32 10 40))
       ((string<? "ab" "abc") #t) ((string-ci>? "B" "a") #t) ((substring "window" 1 4) "ind")
       ((let* ((old (make-string 2 #\a)) (new (string-copy old)))
          (string-fill! new #\b)
          (string-set! new 0 #\c)
          (string-append old new))
        "aacb")
       ((list->string (reverse (string->list "a\"\\"))) "\\\"a")
       ((let ((v (make-vector 2 0))) (vector-fill! v 1) (vector-set! v 1 2) (vector->list v)) (1 2))
       ((list->vector '()) #()))

;; 6.4 Control
(check ((apply list 1 2 '(3)) (1 2 3)) ((apply apply (list + '(1 2))) 3)
       ((map * '(1 2) '(3 4) '(5 6)) (15 48)) ((call/cc procedure?) #t) ((procedure? 'car) #f)
       ((let ((seen '())) (for-each (lambda (x) (set! seen (cons x seen))) '(1 2)) seen) (2 1))
       ((all-values (values)) ()) ((all-values (call/cc (lambda (k) (k 1 2)))) (1 2))
       ((call-with-values + list) (0))
       ((all-values (dynamic-wind list (lambda () (values 1 2)) list)) (1 2)))

;; 6.5 Eval, and 6.6 Input and output
(check ((eval '(let ((x 4)) (* x x)) (scheme-report-environment 5)) 16)
       ((eval '(cond (else 'ok)) (null-environment 5)) ok)
       ((list (input-port? (current-input-port)) (output-port? (current-input-port))) (#t #f))
       ((eof-object? (read-char)) #t))

(report)
