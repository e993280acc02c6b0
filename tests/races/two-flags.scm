;; races: yes
(define total 0)
(define (add! flag)
  (let retry () (if (test-and-set! flag) (retry)))
  (set! total (+ total 1)) ; here
  (clear! flag))
(par (add! (make-flag)) (add! (make-flag)))
