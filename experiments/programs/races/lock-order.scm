;; Two processes take two locks in opposite orders, so each can end up waiting for the other.
;; With the argument `repaired`, both take them in one order.

(define (make-lock) (exlambda (body) (body)))
(define left (make-lock))
(define right (make-lock))
(define (with-both first second) (first (lambda () (second (lambda () 'done)))))

(define repaired? (member "repaired" (command-line)))
(display (par (with-both left right)
              (if repaired? (with-both left right) (with-both right left))))
(newline)
