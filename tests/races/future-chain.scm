;; races: no
(define log '())
(define (chain n previous)
  (if (= n 0)
      previous
      (chain (- n 1) (future (begin (touch previous) (set! log (cons n log)) (future n))))))
(touch (chain 50 0))
(display log)
