;; exit: 4
;; err: an exact number is too big
(display (string->number "#e1e100000000000"))
