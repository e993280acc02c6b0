;; Saito's solutions 1 and 2 of the mutual exclusion problem, for `paisim explore`.
;; Arguments: the solution (1 by default) and the rounds of each process (1 by default).
;; In solution 1, Enter's test and its assignment are two operations; in solution 2 they are one.

(import (paisim sync))

(define (argument n)
  (if (< n (length (command-line))) (string->number (list-ref (command-line) n)) 1))
(define solution (argument 1))
(define rounds (argument 2))
(unless (and (memv solution '(1 2)) (exact-integer? rounds) (positive? rounds))
  (error "expected the solution, 1 or 2, and a number of rounds, but got" (cdr (command-line))))

(define x (make-sync-variable 1 'waiting 'busy 'divisible (= solution 1)))

;; Who made each successful test of x and each assignment, the latest first. The three functions
;; run one at a time, so this is the true order. Solution 2 keeps none, which shortens its search.
(define order '())
(define (note! process)
  (when (= solution 1)
    (set! order (cons process order))))
(define (order-text) (apply string-append (map number->string (reverse order))))

;; The paper's Definition 1: no Enter may follow another without an Exit between them.
(define occupied? #f)

(define (run process)
  (define (pass? x)
    (and (> x 0) (begin (note! process) #t)))
  (define (down x)
    (note! process)
    (when occupied?
      (error (string-append "both are in the critical section after the order " (order-text))))
    (set! occupied? #t)
    (- x 1))
  (define (up x)
    (note! process)
    (set! occupied? #f)
    (+ x 1))
  (do ((round 0 (+ round 1))) ((= round rounds))
    (consume! x pass? down)
    (produce! x up)))

(let ((second (future (run 2))))
  (run 1)
  (touch second))
(display "excluded\n")
