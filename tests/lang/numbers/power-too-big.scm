;; exit: 4
;; err: an exact number is too big
(display (expt 3 (expt 10 30)))
