;;; Spin locks and barriers on the atomic operations of SRFI 230. See docs/locks.md.
;;;
;;; locks/handles.scm has what all locks share. Each of the other files has a family of algorithms,
;;; and uses no more of this library than a program could.

(define-library (paisim locks)
  (import (paisim expect) (paisim locks handles) (paisim locks test-and-set)
          (paisim locks queues) (paisim locks barriers))
  (export make-lock lock? lock-handle unchecked-lock-handle call-with-lock with-lock
          make-tas-lock make-ttas-lock make-backoff-lock make-linear-backoff-lock
          make-ticket-lock make-proportional-ticket-lock make-array-lock make-mcs-lock make-clh-lock
          make-barrier barrier? barrier-handle
          make-central-barrier make-tree-barrier make-dissemination-barrier
          pass-runtime-lock)
  (begin
    (define (pass-runtime-lock hold)
      (expect 'pass-runtime-lock (lambda (x) (and (exact-integer? x) (<= 0 x 1000000000)))
              "0 to 1000000000 cycles" hold)
      (%pass-runtime-lock hold))))
