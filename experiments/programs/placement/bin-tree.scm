;; BinTree of Toyama and others: each thread sums the nodes of a balanced binary tree. See
;; harness.scm for the arguments. Prints 3.

(include "harness.scm")

;; A header and seven slots are 32 bytes on a machine with 4-byte words.
(define (make-tree nodes)
  (and (> nodes 0)
       (let ((left (quotient nodes 2)))
         (vector 3 (make-tree left) (make-tree (- nodes left 1)) 0 0 0 0))))

(define (sum-tree node)
  (if node
      (+ (vector-ref node 0) (sum-tree (vector-ref node 1)) (sum-tree (vector-ref node 2)))
      0))

(benchmark make-tree sum-tree)
