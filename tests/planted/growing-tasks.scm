;; cause: imbalance
;; options: -m modern-smp --ces 4 --set scheduler.policy=fifo
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(define (start n) (future (spin n))) ; here
(for-each touch (map start (append (make-list 30 4000) '(40000))))
