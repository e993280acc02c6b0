;; races: no
;; These constructs are written in PaiLisp, on spawn, suspend, call/cc and exlambda.
(import (paisim kernel))
(define v (make-vector 3 0))
(par (vector-set! v 0 1) (vector-set! v 1 1))
(touch (future (vector-set! v 2 1)))
(pcall list (vector->list v) (vector->list v))
(vector-fill! v 0)
