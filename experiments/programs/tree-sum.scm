;; Sums a binary tree, asking for each left subtree to be summed where it lies, as in Fig. 5 of
;; Toyama and others. The top of the tree is spread over all CEs. Argument: depth (default 14).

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

;; With compiler.operand_order = right-to-left this is the paper's expression. From left to right
;; that would wait for the future at once, so there a `let` brings the right half forward. See
;; docs/papers.md.
(cond-expand
 (right-to-left
  (define-syntax add-halves
    (syntax-rules () ((_ left right) (+ (touch left) right)))))
 (else
  (define-syntax add-halves
    (syntax-rules () ((_ left right) (let ((first right)) (+ (touch left) first)))))))

(define (sum tree)
  (if (pair? tree)
      (let* ((half (car tree))
             (c (future (sum half) :on (whereis half))))
        (add-halves c (sum (cdr tree))))
      tree))

(define arguments (map string->number (cdr (command-line))))
(define tree (build (if (pair? arguments) (car arguments) 14) 0 (ce-count)))

(display (measure (sum tree)))
(newline)
