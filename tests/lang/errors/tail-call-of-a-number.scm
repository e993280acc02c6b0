;; exit: 1
;; err: tail-call-of-a-number.scm:3:15: expected a procedure to call, got 5
(define (f g) (g 1))
(f 5)
