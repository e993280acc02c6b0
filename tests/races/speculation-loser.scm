;; races: yes
;; The loser has ended in this run, but par-or does not wait for it.
(define seen #f)
(par-or (begin (set! seen #t) #f) ; here
        (begin (compute 100000) #t))
(display seen) ; here
