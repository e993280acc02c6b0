;; out: the-procedure: expected at least 2 arguments, got 1
;; out: max: expected at least 1 argument, got 0
(define (the-procedure a b . rest) a)

(define (show-error thunk)
  (guard (error (#t (display (error-object-message error)) (newline)))
    (thunk)))

(show-error (lambda () (the-procedure 1)))
(show-error (lambda () (max)))
