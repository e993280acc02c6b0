;; races: yes
(define-record-type point (make-point x y) point? (x x-of set-x!) (y y-of set-y!))
(define p (make-point 0 0))
(par (set-x! p 1) ; here
     (set-y! p 2)
     (x-of p)) ; here
