;; out: 50000
;; options: -m ideal --set heap.max_bytes=2097152
;; stress: no
(define (count-from n) (delay (cons n (count-from (+ n 1)))))
(define (skip s n) (delay-force (if (= n 0) s (skip (cdr (force s)) (- n 1)))))
(display (car (force (skip (count-from 0) 50000)))) (newline)
