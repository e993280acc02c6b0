;; races: no
(define note #f)
(define failing (future (begin (set! note 'tried) (raise 'no))))
(guard (condition (#t (display note)))
  (touch failing))
