;; The unstarted future of a killed process runs all the same.
;; The future has not started only because one CE takes processes in order.
;; ces: 1
;; options: --set scheduler.kill=children --set scheduler.policy=fifo
;; options: --set scheduler.time_slice_cycles=0
;; out: (1 value 1)
(load "latches.inc")
(define runs 0)
(define orphan #f)
(par-or (begin (set! orphan (future (begin (set! runs (+ runs 1)) 'value)))
               (suspend))
        #t)
(linger)
(show runs (touch orphan) runs)
