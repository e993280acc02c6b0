;; races: no
(import (scheme base) (paisim) (paisim sync))
(define (count-under semaphore)
  (let ((total 0))
    (pmapcar (lambda (i) (semaphore-p! semaphore) (set! total (+ total i)) (semaphore-v! semaphore))
             (iota 4))))
(count-under (make-semaphore 1))
(count-under (make-semaphore 1 'waiting 'busy))
