;; races: no
(define queue '())
(define exchange! (exlambda (new) (let ((old queue)) (set! queue new) old)))
(define (take) (let ((old (exchange! '()))) (if (null? old) (take) old)))
(par (let ((parcel (vector 0)))
       (vector-set! parcel 0 'gift)
       (exchange! (list parcel)))
     (begin (compute 100000)
            (vector-set! (car (take)) 0 'opened)))
