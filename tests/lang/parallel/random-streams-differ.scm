;; Each process has a stream of its own, fixed by the seed and by its place among its kin.
;; out: #t
(define draws (pmapcar (lambda (n) (compute (* 9000 (- 9 n))) (random 1000000000)) (iota 8)))
(define (distinct? items)
  (or (null? items) (and (not (memv (car items) (cdr items))) (distinct? (cdr items)))))
(display (distinct? draws))
(newline)
