;; exit: 1
;; out: first
;; err: unbound.scm:5:15: unbound variable: nowhere
(display "first\n")
(display (+ 1 nowhere))
