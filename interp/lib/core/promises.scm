;;; Promises. The state of one is a pair, replaced whole:
;;;   (done . value), (delay . thunk), (delay-force . thunk), or (forward . promise)
;;; for one that a delay-force has merged into another.

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%make-promise (cons 'delay (lambda () expression))))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%make-promise (cons 'delay-force (lambda () expression))))))

(define-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

(define (make-promise value)
  (if (promise? value) value (%make-promise (cons 'done value))))

(define (force value)
  (if (promise? value)
      (let ((state (%promise-state value)))
        (case (car state)
          ((done) (cdr state))
          ((forward) (force (cdr state)))
          (else (%with-claim value %evaluate-promise)
                (force value))))
      (touch value)))

;; Calls `procedure` while this process holds the promise's claim, which makes other forcers wait.
;; The claim is released however the call ends; the runtime does it for a killed process. There are
;; two winds because another process may redirect this one during the inner wind's own thunks.
(define (%with-claim promise procedure)
  (define (release) (%release promise))
  (if (%claimed? promise)
      (procedure promise)
      (dynamic-wind values
                    (lambda ()
                      (dynamic-wind (lambda () (%claim promise))
                                    (lambda () (procedure promise))
                                    release))
                    release)))

;; If the thunk forces this same promise, the result of that inner force is the one kept.
(define (%evaluate-promise promise)
  (let ((state (%promise-state promise)))
    (when (memq (car state) '(delay delay-force))
      (let ((result ((cdr state))))
        (when (eq? state (%promise-state promise))
          (if (and (eq? (car state) 'delay-force) (promise? result))
              (%merge-promise promise (touch result))
              (%set-promise-state! promise (cons 'done result))))
        (%evaluate-promise promise)))))

;; The inner promise points to the outer, so that a long chain of them takes no space.
(define (%merge-promise outer inner)
  (%with-claim inner
               (lambda (inner)
                 (let ((state (%promise-state inner)))
                   (cond ((eq? inner outer))
                         ((eq? (car state) 'forward) (%merge-promise outer (cdr state)))
                         (else (%set-promise-state! outer state)
                               (unless (eq? (car state) 'done)
                                 (%set-promise-state! inner (cons 'forward outer)))))))))
