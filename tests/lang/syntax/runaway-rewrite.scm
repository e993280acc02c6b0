;; exit: 4
;; err: runaway-rewrite.scm:4:1: a macro expands without end
(define-syntax again (syntax-rules () ((_) (again))))
(again)
