;; exit: 1
;; err: wrong-count.scm:4:13: f: expected 2 arguments, got 1
(define (f a b) a)
(define (g) (f 1))
(g)
