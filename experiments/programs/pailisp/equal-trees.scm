;; Compares two binary trees of depth 10, as in section 5.3 of the PaiLisp paper.
;; Arguments: how many nodes differ; which is the first of them, counting 0 to 2046 in the order that
;; `equals` goes; the method (sequential, equalp or equalc); and the number of comparisons in a row.
;; The default is 0 0 equalp 1. The other differences are the last leaves, which every method comes
;; to late.

(define (equals l m)
  (cond ((and (pair? l) (pair? m))
         (and (equals (car l) (car m)) (equals (cdr l) (cdr m))))
        (else (eq? l m))))

;; A process for every subtree.
(define (equalp l m)
  (cond ((and (pair? l) (pair? m))
         (par-and (equalp (car l) (car m)) (equalp (cdr l) (cdr m))))
        (else (eq? l m))))

;; Processes down to a given depth only.
(define (equalc l m depth)
  (cond ((zero? depth) (equals l m))
        ((and (pair? l) (pair? m))
         (par-and (equalc (car l) (car m) (- depth 1)) (equalc (cdr l) (cdr m) (- depth 1))))
        (else (eq? l m))))

(define (tree depth node odd-nodes)
  (cond ((memv node odd-nodes) 'odd)
        ((= depth 0) 'leaf)
        (else (cons (tree (- depth 1) (+ node 1) odd-nodes)
                    (tree (- depth 1) (+ node (expt 2 depth)) odd-nodes)))))

;; The number of the leaf that has `index` leaves after it.
(define (late-leaf index)
  (do ((later index (quotient later 2))
       (node 2046 (- node later)))
      ((= later 0) node)))

(define (choose-nodes count first)
  (map (lambda (index) (if (= index 0) first (late-leaf (- index 1))))
       (iota count)))

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("0" "0" "equalp" "1")))
(define (number-argument index) (string->number (list-ref arguments index)))
(define compare
  (case (string->symbol (list-ref arguments 2))
    ((sequential) equals)
    ((equalp) equalp)
    ((equalc) (lambda (l m) (equalc l m 4)))
    (else (error "expected sequential, equalp or equalc, got" (list-ref arguments 2)))))
(define runs (number-argument 3))
(define left (tree 10 0 '()))
(define right (tree 10 0 (choose-nodes (number-argument 0) (number-argument 1))))

(define start (current-second))
(define same?
  (measure (do ((run 1 (+ run 1))) ((= run runs) (compare left right))
             (compare left right))))
(report 'seconds (/ (- (current-second) start) runs))
(display same?)
(newline)
