;; A symbol that was caught from a future and is later raised afresh is reported at the new place.
;; out: caught
;; exit: 1
;; err: same-symbol-raised-later.scm:8:3: uncaught exception: oops
(guard (problem (#t (display "caught") (newline)))
  (force (future (raise 'oops))))
(define (later)
  (raise 'oops))
(later)
