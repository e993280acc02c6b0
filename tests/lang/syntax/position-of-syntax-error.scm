;; exit: 1
;; err: position-of-syntax-error.scm:6:11
(begin
  (define a 1)
  (let-values (((b) a))
    (let (b a) b)))
