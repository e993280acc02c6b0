;; exit: 1
;; err: position-of-eval.scm:3:1: if: expected
(eval '(if))
