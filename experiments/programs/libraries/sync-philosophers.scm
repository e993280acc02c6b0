;; Five philosophers take both forks in one PV multiple operation, so they cannot deadlock.

(import (paisim sync))

(define seats 5)
(define forks (make-semaphore-set (make-list seats 1)))
(define uses (make-vector seats 0))

(define (use! fork)
  (let ((before (vector-ref uses fork)))
    (compute 20000)
    (vector-set! uses fork (+ before 1))))

(define (dine left)
  (let ((right (modulo (+ left 1) seats)))
    (do ((meal 0 (+ meal 1))) ((= meal 3))
      (multiple-p! forks left right)
      (use! left)
      (use! right)
      (multiple-v! forks left right))))

(pmapcar dine (iota seats))
(display "uses of each fork: ")
(display uses)
(newline)
