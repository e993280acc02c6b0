;; Binary trees of pairs: two big ones stay alive while many smaller ones come and go.
(define (build depth) (if (= depth 0) 1 (cons (build (- depth 1)) (build (- depth 1)))))
(define (total tree) (if (pair? tree) (+ (total (car tree)) (total (cdr tree))) tree))
(define (churn depth times)
  (do ((i 0 (+ i 1)) (sum 0 (+ sum (total (build depth))))) ((= i times) sum)))
(define kept (cons (build 21) (build 20)))
(display (+ (churn 4 250000) (churn 10 4000) (churn 16 60) (churn 19 8) (total kept))) (newline)
