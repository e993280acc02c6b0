;; Fails if a party ever passes a barrier before all have come to it. For `paisim explore`.
;; Arguments: an expression for the barrier's maker, and the number of rounds (two by default).

(import (paisim locks) (srfi 230))

(define (argument n default)
  (if (< n (length (command-line)))
      (read (open-input-string (list-ref (command-line) n)))
      default))

(define parties (ce-count))
(define barrier ((eval (argument 1 'make-tree-barrier) (interaction-environment)) parties))
(define rounds (argument 2 2))
(define arrivals (make-atomic-fxbox 0))

(define (make-party party)
  (let ((wait! (barrier-handle barrier party)))
    (lambda ()
      (do ((round 1 (+ round 1))) ((> round rounds))
        (atomic-fxbox+/fetch! arrivals 1)
        (wait!)
        (when (< (atomic-fxbox-ref arrivals) (* round parties))
          (error "a party passed the barrier early in round" round))))))

(let* ((all (map make-party (iota parties)))
       (others (map (lambda (take-part) (future (take-part))) (cdr all))))
  ((car all))
  (for-each touch others))
(display "held back\n")
