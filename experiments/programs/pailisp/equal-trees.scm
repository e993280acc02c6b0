;; Compares two binary trees of depth 10, as in section 5.3 of the PaiLisp paper.
;; Arguments: the method (sequential, equalp or equalc), the number of comparisons in a row, and then
;; the leaves, counted from 0 to 1023, at which the trees differ.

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

(define (tree depth first-leaf odd-leaves)
  (if (= depth 0)
      (if (memv first-leaf odd-leaves) 'odd 'leaf)
      (cons (tree (- depth 1) first-leaf odd-leaves)
            (tree (- depth 1) (+ first-leaf (expt 2 (- depth 1))) odd-leaves))))

(define arguments (if (pair? (cdr (command-line))) (cdr (command-line)) '("equalp" "1")))
(define compare
  (case (string->symbol (car arguments))
    ((sequential) equals)
    ((equalp) equalp)
    ((equalc) (lambda (l m) (equalc l m 4)))
    (else (error "expected sequential, equalp or equalc, got" (car arguments)))))
(define runs (string->number (cadr arguments)))
(define left (tree 10 0 '()))
(define right (tree 10 0 (map string->number (cddr arguments))))

(display (measure (do ((run 1 (+ run 1))) ((= run runs) (compare left right))
                    (compare left right))))
(newline)
