(define (square n) (* n n))
