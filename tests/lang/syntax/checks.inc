;;; Shared by the tests of syntax. Only failures are printed, and a count at the end.

(define checks 0)
(define (check expected actual)
  (set! checks (+ checks 1))
  (if (not (equal? expected actual))
      (for-each display (list "check " checks ": expected " expected ", got " actual "\n"))))

(define (report)
  (display checks)
  (display " checks\n"))
