;; out: 68 passed
;; What chapter 6 of R7RS adds to R5RS.
(import (scheme base) (scheme char) (scheme complex) (scheme inexact) (scheme read) (scheme write)
        (scheme eval) (scheme file) (scheme process-context) (scheme time))
(include "../data/checks.inc")

;; 6.1 and 6.2
(check ((eqv? 0.0 -0.0) #f) ((equal? (circular 1 2) (circular 1 2 1 2)) #t)
       ((equal? #u8(1) (bytevector 1)) #t) ((map exact-integer? '(1 1.0)) (#t #f))
       ((list (finite? +inf.0) (infinite? -inf.0) (nan? +nan.0) (rational? +inf.0)) (#f #t #t #f))
       ((= +nan.0 +nan.0) #f) ((= (+ (expt 2 60) 1) (inexact (expt 2 60))) #f)
       ((all-values (floor/ -7 2)) (-4 1)) ((all-values (truncate/ -7 2.0)) (-3.0 -1.0))
       ((all-values (exact-integer-sqrt 40)) (6 4)) ((square 2/3) 4/9) ((log 1.0 10) 0.0)
       ((exact 1e20) 100000000000000000000)
       ((list (real-part 2) (imag-part 2) (magnitude -2)) (2 0 2)))

;; 6.3 to 6.6
(check ((boolean=? #f #f #f) #t) ((symbol=? 'a 'a 'b) #f) ((make-list 2 'x) (x x))
       ((list-copy '(1 . 2)) (1 . 2)) ((list-copy 5) 5)
       ((let ((l (list 1 2))) (list-set! l 1 'b) l) (1 b))
       ((member 2.0 '(1 2) =) (2)) ((assoc "K" '(("k" . 1)) string-ci=?) ("k" . 1))
       ((map digit-value '(#\7 #\x667 #\a)) (7 7 #f)) ((char-foldcase #\Λ) #\λ))

;; 6.7 to 6.9
(check ((string-upcase "maß") "MASS") ((string-downcase "ΟΔΟΣ") "οδος")
       ((string-ci=? "Maß" "MASS" "mass") #t) ((string->list "abcd" 1 3) (#\b #\c))
       ((let ((s (string-copy "abcde"))) (string-copy! s 1 s 0 3) s) "aabce")
       ((let ((s (make-string 3 #\.))) (string-fill! s #\x 1 2) s) ".x.")
       ((vector->string #(#\a #\b #\c) 1) "bc") ((string->vector "abc" 0 1) #(#\a))
       ((let ((v (vector 1 2 3 4))) (vector-copy! v 0 v 1) v) #(2 3 4 4))
       ((vector-append #(1) #() (vector-copy #(2 3) 1)) #(1 3)) ((vector->list #(1 2) 2) ())
       ((bytevector-append (make-bytevector 1 7) (bytevector-copy #u8(1 2) 1)) #u8(7 2))
       ((string->utf8 "aλ" 1) #u8(206 187)) ((utf8->string #u8(97 206 187) 0 1) "a"))

;; 6.10
(check ((map + '(1 2 3) (circular 10 20)) (11 22 13)) ((vector-map + #(1 2) #(3)) #(4))
       ((string-map (lambda (a b) (if (char<? a b) a b)) "az" "mmm") "am")
       ((with-output-to-string
         (lambda () (string-for-each write "ab") (vector-for-each write #(1))))
        "#\\a#\\b1"))

;; 6.11 Exceptions
(define (raised thunk) (guard (e (#t e)) (thunk)))
(check ((with-exception-handler (lambda (e) (* e 2)) (lambda () (+ 1 (raise-continuable 4)))) 9)
       ((error-object? (raised (lambda () (with-exception-handler values (lambda () (raise 1))))))
        #t)
       ((raised
         (lambda () (with-exception-handler (lambda (e) (raise (list e))) (lambda () (raise 1)))))
        (1))
       ((with-exception-handler - (lambda () (guard (e (#f 0)) (+ 1 (raise-continuable 5))))) -4)
       ((error "went wrong:" 1 '(2)) ("went wrong:" 1 (2)))
       ((map error-object? (list 'a (raised (lambda () (car 0))))) (#f #t))
       ((read-error? (raised (lambda () (read (open-input-string "(1"))))) #t)
       ((file-error? (raised (lambda () (open-input-file "absent")))) #t)
       ((list (file-error? 1) (read-error? (raised (lambda () (error "plain"))))) (#f #f)))

;; 6.12
(check ((eval '(p:cond (#f 1) (p:else (p:+ 1 2))) (environment '(prefix (scheme base) p:))) 3)
       ((eval '(p:guard (e (p:else e)) (p:raise 4)) (environment '(prefix (scheme base) p:))) 4)
       ((error-object? (raised (lambda () (eval 'sin (environment '(scheme base)))))) #t))

;; 6.13
(define (written writer value)
  (let ((port (open-output-string))) (writer value port) (get-output-string port)))
(define shared (let ((part (list 1))) (list part part)))
(check ((let ((p (open-input-string "one\r\ntwo (3) x")))
          (list (read-line p) (read-string 3 p) (read p) (read-char p) (peek-char p) (read p)
                (eof-object? (read-line p))))
        ("one" "two" (3) #\space #\x x #t))
       ((let ((p (open-input-bytevector #u8(1 2 3 4))) (room (make-bytevector 3 0)))
          (list (peek-u8 p) (read-u8 p) (read-bytevector 1 p) (read-bytevector! room p 1) room))
        (1 1 #u8(2) 2 #u8(0 3 4)))
       ((let ((p (open-output-bytevector)))
          (write-u8 1 p)
          (write-bytevector #u8(2 3 4) p 1 2)
          (get-output-bytevector p))
        #u8(1 3))
       ((let ((p (open-input-string ""))) (call-with-port p read) (input-port-open? p)) #f)
       ((written write shared) "((1) (1))") ((written write-shared shared) "(#0=(1) #0#)")
       ((written write (circular 1)) "#0=(1 . #0#)")
       ((written display '("a" #\b |c d|)) "(a b c d)")
       ((written write '("a\n" #\b |c d| || |1|)) "(\"a\\n\" #\\b |c d| || |1|)"))

;; 6.14
(check ((map string? (command-line)) (#t)) ((get-environment-variable "NO SUCH NAME") #f)
       ((list (exact-integer? (current-jiffy)) (exact-integer? (jiffies-per-second))) (#t #t))
       ((inexact? (current-second)) #t) ((and (memq 'r7rs (features)) #t) #t))

(report)
