;; exit: 1
;; err: position-of-variable.scm:6:8
(define-syntax both (syntax-rules () ((_ a b) (list a b))))
(begin
  (both 1
       missing))
