;; What display, write and write-shared print.
;; out: 23 passed

(define passed 0)
(define (check got expected)
  (if (equal? got expected)
      (set! passed (+ passed 1))
      (begin (write (list 'got got 'expected expected))
             (newline))))
(define (text-of print value) (call-with-output-string (lambda (port) (print value port))))
(define (written value) (text-of write value))
(define (rewritten print text) (text-of print (read (open-input-string text))))
(define (check-round-trip print text) (check (rewritten print text) text))

(check-round-trip write "(1 -2.5 1/3 100000000000000000000 #t #f () (a . b) #() #(a #(b)) #u8(1 2))")
(check-round-trip write "(#\\a #\\space #\\newline #\\null #\\delete #\\λ #\\x1 #\\xa0 #\\()")
(check-round-trip write "\"a\\n\\t\\\"\\\\|λ\\x1;\"")
(check-round-trip write "(|| |a b| |1| |-.5| |+inf.0| |+i| |.| |#a| |a\\|b| |'a| |a;| |\\n|)")
(check-round-trip write "(pcond# :on 1+ ... + - -> Ab λ)")
(check (rewritten display "(\"a b\" #\\c |d e|)") "(a b c d e)")

;; Cycles are labelled in every style, and sharing only by write-shared.
(check-round-trip write "#0=(a b . #0#)")
(check-round-trip display "#0=(#0# . #0#)")
(check-round-trip write-simple "(a . #0=(b c . #0#))")
(check-round-trip write "(a . #0=(#0# . #1=(#1# . b)))")
(check-round-trip write "(#0=#(#0#) #0# #1=(#1#))")
(check-round-trip write-shared "(#0=(a) #0# #1=#(b) #1#)")
(check-round-trip write-shared "((a . #0=(b . #1=(c))) #1# #0#)")
(check (rewritten write "(#0=(a) #0# (b . #0#))") "((a) (a) (b a))")

;; Objects with no syntax.
(define-record-type <point> (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define (named) #f)
(check (written (make-point 1 "s")) "#<point 1 \"s\">")
(check (let ((p (make-point 1 2))) (set-point-x! p p) (written p)) "#0=#<point #0# 2>")
(check (written (list car named)) "(#<procedure car> #<procedure named>)")
(check (written (list (eof-object) (current-output-port))) "(#<eof> #<port>)")
(check (written (guard (e (#t e)) (error "bad:" 1 2))) "#<error \"bad:\" (1 2)>")

;; Futures are forced at any depth.
(define (countdown n) (if (= n 0) '() (cons n (future (countdown (- n 1))))))
(check (written (future (vector (future (list (future "a")))))) "#((\"a\"))")
(check (written (countdown 4)) "(4 3 2 1)")
(check (let ((x (list 1 2))) (set-car! (cdr x) (future (begin (compute 100000) x))) (written x))
       "#0=(1 #0#)")
(check (let ((port (open-output-string)))
         (guard (e (#t (list e (get-output-string port))))
           (write (list 1 (future (raise 'failed))) port)))
       '(failed ""))

(display passed)
(display " passed\n")
