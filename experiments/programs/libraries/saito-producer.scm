;; Saito's solution 3 of the producer-consumer problem, for `paisim explore`. Receive's test and its
;; assignment are two operations, and yet there are never more Receives than Sends.
;; Arguments: the rounds of each consumer (1 by default) and the consumers (1, as in the paper).

(import (paisim sync))

(define (argument n)
  (if (< n (length (command-line))) (string->number (list-ref (command-line) n)) 1))
(define rounds (argument 1))
(define consumers (argument 2))
(unless (every (lambda (n) (and (exact-integer? n) (positive? n))) (list rounds consumers))
  (error "expected numbers of rounds and of consumers, but got" (cdr (command-line))))

(define x (make-sync-variable 0 'waiting 'busy 'divisible #t))

;; These are counted within the operations on x, so they are exact at every moment.
(define sends 0)
(define receives 0)

(define (up x)
  (set! sends (+ sends 1))
  (+ x 1))

(define (pass? x)
  (when (> x 0)
    (set! receives (+ receives 1))
    (when (> receives sends)
      (error "more Receives than Sends:" receives sends)))
  (> x 0))

(define (repeat times action)
  (do ((done 0 (+ done 1))) ((= done times))
    (action)))

(define (producer) (repeat (* rounds consumers) (lambda () (produce! x up))))
(define (consumer) (repeat rounds (lambda () (consume! x pass? 1-))))

(let ((started (list-tabulate consumers (lambda (i) (future (consumer))))))
  (producer)
  (for-each touch started))
(display receives)
(display " received\n")
