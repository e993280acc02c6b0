#lang sicp
;; One person pays 50 into an account while another takes 30 out.

(define balance 100)
(define (deposit) (set! balance (+ balance 50)))
(define (withdraw) (set! balance (- balance 30)))

(parallel-execute deposit withdraw)
(display balance)
(newline)
