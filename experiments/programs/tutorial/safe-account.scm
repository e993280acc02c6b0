#lang sicp
;; As account.scm, but a serializer lets only one person at a time use the account.

(define balance 100)
(define (deposit) (set! balance (+ balance 50)))
(define (withdraw) (set! balance (- balance 30)))

(define protected (make-serializer))
(parallel-execute (protected deposit) (protected withdraw))
(display balance)
(newline)
