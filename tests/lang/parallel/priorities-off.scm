;; with-priority can be turned off.
;; ces: 1
;; options: --set scheduler.priorities=false --set scheduler.policy=fifo
;; options: --set scheduler.time_slice_cycles=0
;; out: (low plain high top high2 plain2)
(define started '())
(define (start name) (future (set! started (cons name started))))
(for-each touch
          (list (with-priority -1 (start 'low))
                (start 'plain)
                (with-priority 5 (list (start 'high) (with-priority 9 (start 'top))) (start 'high2))
                (start 'plain2)))
(write (reverse started))
(newline)
