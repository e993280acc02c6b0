;; Two processes add to a counter with nothing to keep them apart, so one update can be lost.
;; With the argument `repaired`, the addition is an exclusive closure.

(define counter 0)
(define (add-one!) (set! counter (+ counter 1)))
(define add! (if (member "repaired" (command-line)) (exlambda () (add-one!)) add-one!))

(par (add!) (add!))
(display counter)
(newline)
