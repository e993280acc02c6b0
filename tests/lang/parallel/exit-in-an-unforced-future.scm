;; out: cleaned
;; exit: 3
;; The future's maker has ended, and nobody ever forces it.
(dynamic-wind list
              (lambda () (pcall list (future (begin (compute 100000) (exit 3)))) (suspend))
              (lambda () (display "cleaned") (newline)))
