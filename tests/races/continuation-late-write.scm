;; races: yes
(define letter #f)
(define writer #f)
(call/cc (lambda (wake)
           (spawn (begin (wake #t)
                         (set! letter 'late))) ; here
           (suspend)))
(touch (future (compute 100000)))
(display letter) ; here
