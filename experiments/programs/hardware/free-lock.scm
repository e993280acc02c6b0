;; David, Guerraoui and Trigonakis (2013), Fig. 6: the cycles in which CE 0 takes a free lock.
;; Arguments: a name from named-locks.scm, and the CE that held the lock last.

(include "harness.scm" "named-locks.scm")

(define other (ce-argument 1))
(define lock (make-named-lock (list 0 other)))

;; Returns a thunk that takes and releases the lock, and gives the cycles of the taking.
(define (make-turn)
  (let-values (((acquire! release!) (unchecked-lock-handle lock)))
    (lambda ()
      (let ((cycles (timed (acquire!))))
        (release!)
        cycles))))

(define own-turn (make-turn))
(define other-turn (if (= other 0) own-turn (on other (make-turn))))

(define (alternate rounds)
  (mean (map (lambda (round)
               (on other (other-turn))
               (own-turn))
             (iota rounds))))

;; A CLH lock's three nodes go round, so the rounds are a multiple of three.
(alternate 6)
(report 'cycles (alternate 12))
