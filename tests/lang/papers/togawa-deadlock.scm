;; With no run-threads, a deadlock among threads still says who waits.
;; err: deadlock, every thread waits: (0 result) (1 acquire)
;; exit: 1
(import (paisim tasks))
(define mutex (make-mutex))
(define task (make-task #f))
((mutex 'lock))
((task 'make-thread) (mutex 'lock))
(task 'result)
