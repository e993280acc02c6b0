;; Sums a binary tree, asking for each left subtree to be summed where it lies. The top of the tree
;; is spread over all CEs. Argument: depth (default 14).

(define (build depth first-ce ces)
  (cond ((= depth 0) 1)
        ((= ces 1) (cons (build (- depth 1) first-ce 1) (build (- depth 1) first-ce 1)))
        (else
         (let ((half (quotient ces 2)))
           (pcall cons
                  (begin (move (+ first-ce half))
                         (build (- depth 1) (+ first-ce half) (- ces half)))
                  (begin (move first-ce)
                         (build (- depth 1) first-ce half)))))))

(define (sum tree)
  (if (pair? tree)
      (let* ((left (future (sum (car tree)) :on (whereis (car tree))))
             (right (sum (cdr tree))))
        (+ (touch left) right))
      tree))

(define arguments (map string->number (cdr (command-line))))
(define tree (build (if (pair? arguments) (car arguments) 14) 0 (ce-count)))

(display (measure (sum tree)))
(newline)
