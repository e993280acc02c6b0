;; races: yes
(define (step) 1)
(define early (future (step))) ; here
(touch (future (compute 100000)))
(define (step) 2) ; here
(touch early)
