;; ReadVector of Toyama and others: each thread reads a whole vector. As in the paper, one turn of
;; the loop reads several elements. See harness.scm for the arguments. Prints 3.

(include "harness.scm")

(define (sum-rest v from sum)
  (if (= from (vector-length v))
      sum
      (sum-rest v (+ from 1) (+ sum (vector-ref v from)))))

(define (sum-vector v)
  (let ((end (- (vector-length v) 7)))
    (let loop ((i 0) (sum 0))
      (if (< i end)
          (loop (+ i 8)
                (+ sum
                   (vector-ref v i) (vector-ref v (+ i 1))
                   (vector-ref v (+ i 2)) (vector-ref v (+ i 3))
                   (vector-ref v (+ i 4)) (vector-ref v (+ i 5))
                   (vector-ref v (+ i 6)) (vector-ref v (+ i 7))))
          (sum-rest v i sum)))))

(benchmark (lambda (elements) (make-vector elements 3)) sum-vector)
