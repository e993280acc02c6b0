;; cause: spinning
;; options: -m xeon-e7 --ces 10
(import (paisim locks))
(define lock (make-mcs-lock))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 40))
    (with-lock lock (compute 5000)) ; here
    (compute 500)))
(pmapcar worker (iota 10))
