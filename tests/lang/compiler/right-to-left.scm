;; options: --set compiler.operand_order=right-to-left
;; out: (3 2 1) (1 2 3)
;; out: (3 2 1) (2 a 3)
;; out: (3 2 1) -4
;; out: (2 1) less
;; out: (2 1) #t
;; out: (2 1 0) #(0 2)
;; out: (3 2 1) 3
;; out: (3 2 1) (1 2 3)
;; out: (3 2 1) (1 4 3)
;; out: (2 1) (1 2)
;; out: (2 1 3 4) (4 3)
;; out: (2 1 3 4) (4)
;; out: (2 1 3 4) (4 3)
;; out: (3 2 1) ((1 2) 3)
;; out: () (2 0 1)
;; out: () #(1)
;; out: (2 1) (1 . 2)
;; out: () 1
;; out: (1 2 3 4) 4
;; out: (1 2) (1)
;; out: (1 2 3) (1 2 3)
;; out: () reversed
(include "operand-order.inc")
