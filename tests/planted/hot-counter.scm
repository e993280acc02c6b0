;; cause: spinning
;; options: -m opteron-6172 --ces 12
(import (srfi 230))
(define counter (make-atomic-fxbox 0))
(define (worker i)
  (do ((k 0 (+ k 1))) ((= k 1000))
    (atomic-fxbox+/fetch! counter 1) ; here
    (compute 100)))
(pmapcar worker (iota 12))
