;; races: yes
(define runs 0)
(define once (delay (set! runs (+ runs 1)))) ; here
(par (force once)
     (display runs)) ; here
