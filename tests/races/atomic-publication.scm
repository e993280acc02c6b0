;; races: no
(import (scheme base) (paisim) (srfi 230))
(define remaining (make-atomic-fxbox 4))
(define parts (make-vector 4 0))
(pmapcar (lambda (i)
           (vector-set! parts i i)
           (when (= (atomic-fxbox-/fetch! remaining 1) 1)
             (vector-fill! parts 0)))
         (iota 4))
