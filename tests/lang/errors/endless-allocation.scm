;; stress: no
;; exit: 4
;; options: --set heap.max_bytes=2000000
;; err: the heap is full: heap.max_bytes is 2000000
(let grow ((items '())) (grow (cons 1 items)))
