;; Prepares for 1,000,000 cycles, alone, and then does 120 jobs of 75,000 cycles in parallel.
;; So a tenth of the work is serial.

(define (prepare) (compute 1000000))
(define (job n) (compute 75000) n)

(prepare)
(display (apply + (pmapcar job (iota 120))))
(newline)
