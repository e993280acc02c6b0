;; out: 50000
;; options: -m ideal --set heap.max_bytes=2097152
;; stress: no
(define (count-from n) (delay (cons n (count-from (+ n 1)))))
(define (walk s n) (if (= n 0) (car (force s)) (walk (cdr (force s)) (- n 1))))
(define (main) (let ((s (count-from 0))) (display (walk s 50000)) (newline)))
(main)
