;; A request that comes just after par-or has killed its loser does not bring it back.
;; kernel: yes
;; out: (())
(include "latches.inc")
(define log (make-log))
(define ready (make-latch))
(define again #f)
(par-or (begin (call/cc (lambda (c)
                          (set! again c)
                          (dynamic-wind values
                                        (lambda () (open! ready) (suspend))
                                        (lambda () (compute 3000000)))))
               (log 'revived))
        (pass ready))
(again #f)
(compute 6000000)
(linger)
(show (log))
