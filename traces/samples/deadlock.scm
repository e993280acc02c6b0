;; Two processes take two exclusive closures in opposite orders.
(define left (exlambda (then) (compute 5000) (then)))
(define right (exlambda (then) (compute 5000) (then)))

(display "taking both")
(newline)
(par (left (lambda () (right list)))
     (right (lambda () (left list))))
