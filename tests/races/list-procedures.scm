;; races: yes
(import (scheme base) (paisim) (srfi 1))
(define items (iota 100))
(define (double n)
  (* n 2))
(par (list-set! items 90 0) ; here
     (map double items) ; here
     (take items 95) ; here
     (length items))
