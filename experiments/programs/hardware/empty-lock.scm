;; Mellor-Crummey and Scott (1991): processors take and release one lock, and do nothing else. The
;; lock is at node 0, which does not compete, so that no processor is nearer to it than another.
;; Arguments: a name from named-locks.scm, and what to report:
;;   time   the microseconds per acquisition, with all the other CEs competing
;;   slope  what each further processor adds to that, by least squares over five numbers of them

(include "harness.scm" "named-locks.scm")

(define (microseconds-each processors)
  (let* ((ces (iota processors 1))
         (lock (make-named-lock ces))
         (cycles 2000000))
    (let-values (((counted all)
                  (count-operations ces cycles
                                    (lambda ()
                                      (let-values (((acquire! release!) (unchecked-lock-handle lock)))
                                        (lambda ()
                                          (acquire!)
                                          (release!)))))))
      (/ (* cycles 1e6) (jiffies-per-second) counted))))

(define (slope xs ys)
  (let ((offsets (map (lambda (x) (- x (mean xs))) xs)))
    (/ (apply + (map * offsets ys)) (apply + (map square offsets)))))

(define (report-time)
  (report 'microseconds (microseconds-each (- (ce-count) 1))))

(define (report-slope)
  (let* ((step (quotient (- (ce-count) 1) 5))
         (processors (iota 5 step step)))
    (report 'slope (slope processors (map microseconds-each processors)))))

(let-values (((report! least-ces) (apply values (choose 1 `((time ,report-time 2)
                                                             (slope ,report-slope 6))))))
  (when (< (ce-count) least-ces)
    (error "too few CEs; the least is" least-ces))
  (report!))
