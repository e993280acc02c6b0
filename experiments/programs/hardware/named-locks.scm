;; The locks of (paisim locks) by name, with one rule for their parameters on every machine.

;; The least time in which the farthest of the CEs can take a lock over and release it.
(define (hand-over-cycles ces)
  (slowest ces (lambda (box) (timed (begin (atomic-fxbox-swap! box 1) (atomic-fxbox-set! box 0))))))

;; A lock for these CEs to share, of the kind that the first argument names. The unit of every pause
;; is one hand-over, and the longest pause is one for each CE.
(define (make-named-lock ces)
  (let* ((unit (hand-over-cycles ces))
         (cap (* unit (length ces)))
         (slots (max 2 (length ces))))
    ((choose 0 `((test-and-set . ,make-tas-lock)
                 (linear-backoff . ,(lambda () (make-linear-backoff-lock unit cap)))
                 (exponential-backoff . ,(lambda () (make-backoff-lock unit cap)))
                 (ticket . ,make-ticket-lock)
                 (proportional-ticket . ,(lambda () (make-proportional-ticket-lock unit)))
                 (array . ,(lambda () (make-array-lock slots)))
                 (spread-array . ,(lambda () (make-array-lock slots 'spread)))
                 (mcs . ,make-mcs-lock)
                 (clh . ,make-clh-lock))))))
