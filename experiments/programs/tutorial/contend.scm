;; The CEs share 1,280 turns. In each, a CE holds one lock for 200 cycles and then works alone
;; for 2,000. Argument: the kind of lock, test-and-set (the default) or mcs.

(import (paisim locks))

(define kind (if (pair? (cdr (command-line))) (cadr (command-line)) "test-and-set"))
(define lock
  (cond ((equal? kind "test-and-set") (make-tas-lock))
        ((equal? kind "mcs") (make-mcs-lock))
        (else (error "the lock must be test-and-set or mcs:" kind))))

(define (take-turns ce)
  (move ce)
  (let-values (((acquire! release!) (lock-handle lock)))
    (do ((turn ce (+ turn (ce-count)))) ((>= turn 1280))
      (acquire!)
      (compute 200)
      (release!)
      (compute 2000))))

(measure (pmapcar take-turns (iota (ce-count))))
