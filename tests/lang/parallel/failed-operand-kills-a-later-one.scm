;; Under lazy the second operand runs in place on its parent's stack, and must still be killed.
;; min-ces: 2
;; out: (stopped stopped stopped)
(define (forever) (forever))
(define (attempt endless)
  (guard (e (#t e))
    (pcall list (begin (compute 200000) (raise 'stopped)) (endless))))
(display (list (attempt forever)
               (attempt (lambda () (compute 1000000000000)))
               (attempt (lambda () (let loop () (touch (future 1)) (loop))))))
(newline)
