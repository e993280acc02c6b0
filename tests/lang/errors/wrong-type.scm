;; exit: 1
;; err: wrong-type.scm:5:6: car: expected a pair, got 5
;; err: in process 0 (the main process) on CE 0
(define (f x)
  (+ (car x) 1))
(display (f 5))
