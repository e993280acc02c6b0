;; cause: speculation
;; options: -m modern-smp --ces 4 --set scheduler.policy=fifo
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(define (choose i)
  (let ((guesses (map (lambda (j) (future (spin 10000))) (iota 3)))) ; here
    (spin 11000)))
(for-each choose (iota 20))
