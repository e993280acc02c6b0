;; races: no
(import (scheme base) (paisim) (paisim locks))
(define (count-under lock)
  (let ((total 0))
    (pmapcar (lambda (i) (do ((k 0 (+ k 1))) ((= k 3)) (with-lock lock (set! total (+ total i)))))
             (iota 4))))
(for-each count-under
          (list (make-tas-lock) (make-ttas-lock) (make-backoff-lock 10 100) (make-ticket-lock)
                (make-array-lock 4) (make-mcs-lock) (make-clh-lock)))
