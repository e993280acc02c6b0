;; Two threads of SRFI 18 take turns at a mutex.
(import (srfi 18))
(define turn (make-mutex 'turn))
(define (work) (mutex-lock! turn) (compute 100000) (mutex-unlock! turn))

(for-each thread-join! (map thread-start! (list (make-thread work) (make-thread work))))
(display (mutex-state turn))
(newline)
