;; Fails if two processes ever hold a lock at once. For `paisim explore`.
;; Arguments: an expression that makes the lock, and how often each CE takes it (once by default).

(import (paisim locks) (srfi 230))

(define (argument n default)
  (if (< n (length (command-line)))
      (read (open-input-string (list-ref (command-line) n)))
      default))

(define lock (eval (argument 1 '(make-mcs-lock)) (interaction-environment)))
(define rounds (argument 2 1))
(define occupied (make-atomic-flag))

;; The handles are made first, which keeps that out of the search.
(define (make-contender ce)
  (let-values (((acquire! release!) (unchecked-lock-handle lock)))
    (lambda ()
      (do ((round 0 (+ round 1))) ((>= round rounds))
        (acquire!)
        (when (atomic-flag-test-and-set! occupied)
          (error "two processes hold the lock"))
        (atomic-flag-clear! occupied)
        (release!)))))

(let* ((contenders (map make-contender (iota (ce-count))))
       (others (map (lambda (contend) (future (contend))) (cdr contenders))))
  ((car contenders))
  (for-each touch others))
(display "excluded\n")
