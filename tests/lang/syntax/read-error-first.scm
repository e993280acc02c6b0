;; exit: 1
;; err: read-error-first.scm:5:1
;; Nothing runs, so nothing is printed.
(display "too early")
(display (+ 1 2)
