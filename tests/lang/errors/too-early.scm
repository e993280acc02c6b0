;; exit: 1
;; err: too-early.scm:3:23: variable used before its definition: b
(define (f) (define a b) (define b 1) a)
(f)
