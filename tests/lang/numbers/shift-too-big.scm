;; exit: 4
;; err: an exact number is too big
(display (arithmetic-shift 1 100000000000))
