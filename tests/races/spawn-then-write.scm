;; races: yes
(define before 0)
(define after 0)
(set! before 1)
(define reader (future (list before
                             after))) ; here
(set! after 1) ; here
(touch reader)
