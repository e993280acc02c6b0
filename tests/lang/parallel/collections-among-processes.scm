;; options: --set heap.initial_bytes=65536
;; stress: no
;; out: (20480 #t)
(define (build depth) (if (= depth 0) 1 (cons (future (build (- depth 1))) (build (- depth 1)))))
(define (total tree) (if (pair? tree) (+ (total (car tree)) (total (cdr tree))) tree))
(define (churn n) (make-vector 3000 n) (make-list 3000 n) (total (build 10)))
(define sums (pmapcar churn (iota 20)))
(display (list (apply + sums) (= (length sums) 20)))
(newline)
