;; exit: 4
;; err: huge-object.scm:3:1: an object of 1000000000000000 elements does not fit
(make-vector 1000000000000000)
