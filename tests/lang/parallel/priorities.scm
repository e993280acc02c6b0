;; Processes start by priority, and in order among equals.
;; ces: 1
;; options: --set scheduler.priorities=true --set scheduler.policy=fifo
;; options: --set scheduler.time_slice_cycles=0
;; out: (top high high2 plain plain2 low)
(define started '())
(define (start name) (future (set! started (cons name started))))
(for-each touch
          (list (with-priority -1 (start 'low))
                (start 'plain)
                (with-priority 5 (list (start 'high) (with-priority 9 (start 'top))) (start 'high2))
                (start 'plain2)))
(write (reverse started))
(newline)
