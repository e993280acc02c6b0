;; cause: grain
;; options: -m modern-smp --ces 8 --set scheduler.policy=fifo
(define (double x) (* 2 x))
(do ((round 0 (+ round 1))) ((= round 20))
  (pmapcar double (iota 200))) ; here
