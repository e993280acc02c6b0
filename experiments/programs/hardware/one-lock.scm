;; David, Guerraoui and Trigonakis (2013), Fig. 5: every CE takes one lock, reads and writes one
;; line, releases the lock and pauses. Argument: a name from named-locks.scm.

(include "harness.scm" "named-locks.scm")

(let ((lock (make-named-lock (iota (ce-count))))
      (counter (make-atomic-fxbox 0))
      (pause (longest-latency (iota (ce-count)))))
  (report-throughput counter
                     (lambda ()
                       (let-values (((acquire! release!) (unchecked-lock-handle lock)))
                         (lambda ()
                           (acquire!)
                           (atomic-fxbox-set! counter (+ (atomic-fxbox-ref counter) 1))
                           (release!)
                           (compute pause))))))
