;; exit: 4
;; options: --set heap.max_stack_bytes=1000000
;; err: endless-recursion.scm:4:20: the recursion is too deep: heap.max_stack_bytes is 1000000
(define (f n) (+ 1 (f n)))
(f 0)
