;; No swap moves a critical region, its futures are outside it, and the slice ends when it does.
;; out: (stayed #t futures ran slice ended)
;; options: --set scheduler.time_slice_cycles=5000
(import (paisim interrupts))
(define (stays?)
  (critical (let ((ce (current-ce))) (compute 200000) (= ce (current-ce)))))
(define stayed (every touch (map (lambda (ce) (future (stays?) :on ce)) (iota 4))))

(define word #f)
(define waiter (critical (future (do () (word word)))))
(set! word 'ran)

(define turn #f)
(par (begin (move 0) (do () (turn) (critical (compute 20000))))
     (begin (move 0) (set! turn 'ended)))
(write (list 'stayed stayed 'futures (touch waiter) 'slice turn))
(newline)
