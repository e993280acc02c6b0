;;; Shared by the tests of space. A walk passes several times as much data as the heap can hold.
(include "../data/checks.inc")

(define steps 1000)
(define (count-from n) (delay (cons (make-vector 1000 n) (count-from (+ n 1)))))
(define (walk s n)
  (if (= n 0) (vector-ref (car (force s)) 0) (walk (cdr (force s)) (- n 1))))

;; Each context must give the value of the walk. `s` and `n` are local variables.
(define-syntax lets-go
  (syntax-rules ()
    ((_ (s n) context ...)
     (begin (compare 'context (touch ((lambda (s n) (values context)) (count-from 0) steps)) steps)
            ...))))
