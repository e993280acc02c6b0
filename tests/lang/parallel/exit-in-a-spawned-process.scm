;; out: its own
;; exit: 3
;; Nobody waits for a spawned process.
(define (say text) (lambda () (display text) (newline)))
(dynamic-wind list
              (lambda () (spawn (dynamic-wind list (lambda () (exit 3)) (say "its own"))) (suspend))
              (say "main"))
