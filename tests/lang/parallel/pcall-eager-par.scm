;; kernel: yes
;; out: ((1 2 3) 12 c #(1 2) (1 4 9 16) ())
(define v (make-vector 2 0))
(define last (par (vector-set! v 0 1) (vector-set! v 1 2) 'c))
(display (list (pcall list 1 (+ 1 1) 3) (eager (if #t * +) 3 4) last v
               (pmapcar (lambda (x) (* x x)) '(1 2 3 4)) (pmapcar car '())))
(newline)
