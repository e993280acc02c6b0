;; out: 3 passed
;; options: --set heap.max_bytes=2097152
;; stress: no
;; ces: 1
;; lazy: no
;; A producer and a consumer take turns, and the consumer lets go of the cells that it has passed.
(include "streams.inc")

(define (produce n)
  (if (> n steps) '() (cons (make-vector 1000 n) (future (produce (+ n 1))))))

(check ((vector-ref (list-ref (produce 0) steps) 0) 1000)
       ((vector-ref (car (list-tail (produce 0) steps)) 0) 1000)
       ((fold (lambda (item last) (vector-ref item 0)) #f (produce 0)) 1000))

(report)
