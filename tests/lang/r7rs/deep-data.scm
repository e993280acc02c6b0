;; out: 7 passed
;; stress: no
;; options: --machine ideal --set heap.initial_bytes=1048576
;; Data a million deep, and circular data, survive everything that walks them.
(include "../data/checks.inc")

(define depth 1000000)

;; Through the car, the cdr and a vector in turn.
(define (nest leaf)
  (do ((i 0 (+ i 4))
       (inner leaf (list (vector (list 0 inner)))))
      ((= i depth) inner)))

(define (text-of value) (call-with-output-string (lambda (port) (write value port))))
(define (copy-by-text value) (read (open-input-string (text-of value))))
(define (quoted value) (eval (list 'quote value)))

(define deep (nest 'leaf))
(check ((equal? deep (copy-by-text deep)) #t) ((equal? deep (nest 'other)) #f)
       ((eq? deep (quoted deep)) #t))

(define knot (let ((v (vector 1 2))) (vector-set! v 1 (circular v 3)) v))
(check ((text-of knot) "#0=#(1 #1=(#0# 3 . #1#))") ((equal? knot (copy-by-text knot)) #t)
       ((eq? knot (quoted knot)) #t) ((equal? (circular 1 2) (circular 1 2 1)) #f))

(report)
