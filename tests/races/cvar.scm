;; races: no
(define parcel (vector #f))
(define arrived (make-cvar))
(define full? #f)
(define post
  (exlambda (message)
    (cond ((eq? message 'put) (set! full? #t) (signal arrived #t))
          ((not full?) (wait arrived)))))
(par (begin (post 'take) (display (vector-ref parcel 0)))
     (begin (compute 10000) (vector-set! parcel 0 'gift) (post 'put)))
