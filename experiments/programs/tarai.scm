;; Takeuchi's function, with the three inner calls made in parallel by pcall.
;; Arguments: x y z (default 8 4 0, which makes 12,605 calls).

(define (tarai x y z)
  (if (> x y)
      (pcall tarai (tarai (- x 1) y z) (tarai (- y 1) z x) (tarai (- z 1) x y))
      y))

(define arguments (map string->number (cdr (command-line))))
(define start (if (pair? arguments) arguments '(8 4 0)))

(display (measure (apply tarai start)))
(newline)
