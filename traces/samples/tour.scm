;; A little of everything, so that the trace has most kinds of event.
(include "square.scm")
(define count (read))
(define total 0)
(define add! (exlambda (n) (compute 3000) (set! total (+ total n))))
(define (forever) (compute 500) (forever))

(measure (par (add! 1) (add! 2) (add! count)))
(define later (future (begin (compute 5000) (square total))))
(display (list total (touch later) (par-or (forever) 'found)))
(newline)
(display (call/cc (lambda (k) (spawn (k 'redirected)) (forever))))
(newline)
(do ((i 0 (+ i 1))) ((= i 40)) (make-vector 1000 i))
