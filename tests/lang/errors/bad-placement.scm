;; exit: 1
;; err: bad-placement.scm:3:1: future: expected the number of a CE, got -1
(future 1 :on -1)
