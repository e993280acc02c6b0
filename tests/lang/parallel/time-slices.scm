;; With time slices, neither an endless loop nor an endless computation starves anybody.
;; options: --set scheduler.time_slice_cycles=3000
;; out: (1 2 3 4)
(define (forever) (forever))
(define flag #f)
(spawn (forever))
(write (list (par-or (forever) (forever) 1)
             (par-or (let loop () (compute 1000000000) (loop)) 2)
             (begin (future (set! flag 3)) (let spin () (or flag (spin))))
             (begin (spawn ((exlambda () (forever)))) (touch (future 4)))))
(newline)
