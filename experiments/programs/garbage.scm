;; Parallel work that makes garbage beside a big live tree, which every collection has to copy.

(define (build depth) (if (= depth 0) 1 (cons (build (- depth 1)) (build (- depth 1)))))
(define (total tree) (if (pair? tree) (+ (total (car tree)) (total (cdr tree))) tree))

(define (churn task)
  (do ((round 0 (+ round 1)) (made 0 (+ made (vector-length (make-vector 1000 task)))))
      ((= round 100) made)))

(define live (build 17))
(define made (measure (apply + (pmapcar churn (iota 168)))))
(display (list made (total live)))
(newline)
