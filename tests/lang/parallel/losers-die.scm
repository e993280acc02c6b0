;; No loser goes on once its construct has returned, whether it had started or not.
;; kernel: yes
;; out: (1 #f (raised 0) 2 3 4 ())
(load "latches.inc")
(define gate (make-latch))
(define log (make-log))
(define (lose) (pass gate) (log 'survived))
(show (par-or 1 (lose) (lose))
      (par-and (lose) #f (lose))
      (raised (par (raise 0) (lose)))
      (pcond (#t 2) ((lose) 0))
      (pcond# (#f (lose)) (#t 3) ((lose) (lose)) (else (lose)))
      (par-or (lose) (begin (linger) 4))
      (begin (open! gate) (linger) (log)))
