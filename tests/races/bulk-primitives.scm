;; races: yes
(define text (make-string 9 #\space))
(define bytes (make-bytevector 32 0))
(define v (make-vector 10 0))
(par (string-fill! text #\x 0 5) ; here
     (string-ref text 4) ; here
     (substring text 5 9)
     (bytevector-copy! bytes 3 (bytevector 1 2 3)) ; here
     (bytevector-copy bytes 5) ; here
     (bytevector-u8-ref bytes 6)
     (vector-fill! v 1 0 5) ; here
     (vector->list v 4 6) ; here
     (vector-copy v 5))
