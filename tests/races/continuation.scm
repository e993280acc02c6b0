;; races: no
(define letter #f)
(call/cc (lambda (wake)
           (spawn (begin (set! letter 'hello) (wake #t)))
           (suspend)))
(display letter)
