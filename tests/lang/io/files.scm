;; Files, in the current directory.
;; out: 13 passed

(define passed 0)
(define (check got expected)
  (if (equal? got expected)
      (set! passed (+ passed 1))
      (begin (write (list 'got got 'expected expected))
             (newline))))
(define (fault thunk) (guard (e ((file-error? e) (error-object-message e))) (thunk)))
(define (write-bytes name bytes)
  (call-with-port (open-binary-output-file name) (lambda (port) (write-bytevector bytes port))))
(define (read-all port) (read-string 1000000 port))

(check (file-exists? "λ.txt") #f)
(with-output-to-file "λ.txt" (lambda () (write '(a "b")) (newline) (display "rest")))
(check (file-exists? "λ.txt") #t)
(check (with-input-from-file "λ.txt" (lambda () (list (read) (read-line) (read-line))))
       '((a "b") "" "rest"))

(define long (make-string 100000 #\λ))
(call-with-output-file "λ.txt" (lambda (port) (write-string long port)))
(check (string=? (call-with-input-file "λ.txt" read-all) long) #t)

(define port (open-output-file "λ.txt"))
(display "flushed" port)
(flush-output-port port)
(check (call-with-input-file "λ.txt" read-all) "flushed")
(close-port port)
(close-port port)

;; Binary ports keep every byte, and textual ones see the same text however it was saved.
(write-bytes "λ.txt" #u8(#xff #xfe 97 0 13 0 10 0 #xbb 3))
(check (read-bytevector 99 (open-binary-input-file "λ.txt")) #u8(#xff #xfe 97 0 13 0 10 0 #xbb 3))
(check (call-with-input-file "λ.txt" read-all) "a\nλ")
(write-bytes "λ.txt" #u8(59 #xe9 10 97 32 #xe9))
(check (call-with-input-file "λ.txt"
         (lambda (port)
           (list (read port) (guard (e ((read-error? e) (error-object-message e))) (read port)))))
       '(a "the byte 0xE9 is not UTF-8: save the text as UTF-8"))

(delete-file "λ.txt")
(check (fault (lambda () (open-input-file "λ.txt"))) "cannot read λ.txt: No such file or directory")
(check (fault (lambda () (delete-file "λ.txt"))) "cannot delete λ.txt: No such file or directory")
(check (fault (lambda () (open-binary-input-file "."))) "cannot read .: Is a directory")
(check (fault (lambda () (open-output-file "."))) "cannot write to .: Is a directory")
(check (fault (lambda () (open-output-file "a\x0;b"))) "a name cannot hold a null character:")

(display passed)
(display " passed\n")
