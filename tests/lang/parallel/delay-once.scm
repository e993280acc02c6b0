;; Concurrent forcers of one promise evaluate it once.
;; kernel: yes
;; out: (30 1)
(define runs 0)
(define p (delay (begin (set! runs (+ runs 1)) 10)))
(define sum (pcall + (force p) (force p) (force p)))
(display (list sum runs)) (newline)
