;; races: no
(define text (make-string 8 #\space))
(define bytes (make-bytevector 8 0))
(pmapcar (lambda (i) (string-set! text i #\x) (bytevector-u8-set! bytes i (string-length text)))
         (iota 8))
(display (list text bytes))
