;; Builds a tree across the CEs, and sums each part where it lies.
(define (build depth ce)
  (if (= depth 0)
      1
      (let* ((left (future (build (- depth 1) (* 2 ce)) :on ce))
             (right (build (- depth 1) (+ (* 2 ce) 1))))
        (compute 2000)
        (cons (touch left) right))))

(define (sum tree)
  (if (pair? tree)
      (let ((left (future (sum (car tree)) :on (whereis (car tree)))))
        (compute 2000)
        (+ (sum (cdr tree)) left))
      tree))

(display (sum (build 4 1)))
(newline)
