;; The cycles of one access by CE 0, by the state of its line and the distance of the line's holder.
;; Arguments: the access, the state, the holder's CE, and a CE at the line's home if the holder is not.

(include "harness.scm")

(define holder (ce-argument 2))
(define home (if (> (length arguments) 3) (ce-argument 3) holder))

;; Pushes everything out of this CE's caches that are at most half as large. A word has 8 bytes.
(define (flood kilobytes) (make-vector (* kilobytes 128) 0))
(define (flood-all-caches) (flood 65536))

;; Each is run by the holder, which has just written the line.
(define prepare
  (choose 1 `((modified . ,(lambda (box) box))
              (exclusive . ,(lambda (box) (flood-all-caches) (atomic-fxbox-ref box)))
              (shared . ,(lambda (box) (on (+ holder 1) (atomic-fxbox-ref box))))
              (in-l2 . ,(lambda (box) (flood 128)))
              (in-l3 . ,(lambda (box) (flood 2048)))
              (in-memory . ,(lambda (box) (flood-all-caches))))))

(define time-access
  (choose 0 `((load . ,(lambda (box) (timed (atomic-fxbox-ref box))))
              (store . ,(lambda (box) (timed (atomic-fxbox-set! box 1))))
              (atomic . ,(lambda (box) (timed (atomic-fxbox-swap! box 1)))))))

;; Calling a primitive has a price of its own, which a test of the type shows.
(let ((box (on home (make-atomic-fxbox 0))))
  (on holder (atomic-fxbox-set! box 0) (prepare box))
  (report 'cycles (- (time-access box) (timed (atomic-fxbox? box)))))
