;; Reading from standard input.
;; out: 5 passed
;; stdin: (a
;; stdin:  b) λ rest
;; stdin: 12345

(define passed 0)
(define (check got expected)
  (if (equal? got expected)
      (set! passed (+ passed 1))
      (begin (write (list 'got got 'expected expected))
             (newline))))

(check (char-ready?) #t)
(check (read) '(a b))
(check (list (read-char) (peek-char) (read-char) (read-line)) '(#\space #\λ #\λ " rest"))
(check (list (read-string 2) (read)) '("12" 345))
(check (map eof-object? (list (read) (read-char) (read-line))) '(#t #t #t))

(display passed)
(display " passed\n")
