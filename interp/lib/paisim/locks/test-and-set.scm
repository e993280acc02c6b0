;;; Locks that are one bit, for which all waiters compete. They keep no order, so a waiter can
;;; starve. Anderson (1990) compares them.

(define-library (paisim locks test-and-set)
  (import (srfi 230) (paisim expect) (paisim locks handles))
  (export make-tas-lock make-ttas-lock make-backoff-lock make-linear-backoff-lock)
  (begin
    ;; Every try takes the flag's line, so a release has to queue behind the waiters.
    (define (make-tas-lock)
      (let ((held (make-atomic-flag)))
        (define (acquire!)
          (let spin ()
            (when (atomic-flag-test-and-set! held)
              (spin))))
        (define (release!) (atomic-flag-clear! held))
        (make-lock (lambda () (values acquire! release!)))))

    ;; Waiters read their cached copies, and try only when the lock looks free. The bit is in a box
    ;; because a flag cannot be read without setting it.
    (define (make-ttas-lock)
      (let ((held (make-atomic-box #f)))
        (define (acquire!)
          (let spin ()
            (when (or (atomic-box-ref held) (atomic-box-swap! held #t))
              (spin))))
        (define (release!) (atomic-box-set! held #f))
        (make-lock (lambda () (values acquire! release!)))))

    ;; A waiter pauses after each failure: first for `base` cycles, and then each time for
    ;; (longer pause), up to `cap`.
    (define (make-pausing-lock who base cap longer)
      (expect who positive-integer? "a pause of 1 cycle or more" base)
      (expect who (lambda (x) (and (exact-integer? x) (>= x base)))
              "a cap no shorter than the first pause" cap)
      (let ((held (make-atomic-flag)))
        (define (acquire!)
          (let retry ((pause base))
            (when (atomic-flag-test-and-set! held)
              (compute pause)
              (retry (if (< pause cap) (min (longer pause) cap) cap)))))
        (define (release!) (atomic-flag-clear! held))
        (make-lock (lambda () (values acquire! release!)))))

    (define (make-backoff-lock base cap)
      (make-pausing-lock 'make-backoff-lock base cap (lambda (pause) (* pause 2))))

    (define (make-linear-backoff-lock base cap)
      (make-pausing-lock 'make-linear-backoff-lock base cap (lambda (pause) (+ pause base))))))
