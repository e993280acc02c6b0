;; A balanced tree of futures whose 4,096 leaves each compute for a given number of cycles.
;; Argument: that number (default 10000).

(define arguments (map string->number (cdr (command-line))))
(define grain (if (pair? arguments) (car arguments) 10000))

(define (leaves depth)
  (if (= depth 0)
      (begin (compute grain) 1)
      (+ (future (leaves (- depth 1))) (leaves (- depth 1)))))

(display (measure (leaves 12)))
(newline)
