;; exit: 1
;; err: from-a-future.scm:5:19: car: expected a pair, got 5
;; err: in process 1 (a future made at
;; err: raised again in process 0
(define f (future (car 5)))
(+ f 1)
