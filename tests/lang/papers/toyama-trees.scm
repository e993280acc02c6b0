;; Toyama and others, Figs. 1, 4 and 5. tests/e2e/test_listings.py checks their time and space.
;; options: --set compiler.operand_order=right-to-left
;; out: (32 32 done)
(include "toyama-trees.inc")
(display (list (sum-up (make-tree 5)) (sum-up-placed (make-tree 5)) (branch 3)))
(newline)
