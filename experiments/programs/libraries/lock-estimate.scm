;; Sets the estimate of the runtime's locks beside the same lock executed. Every CE thinks for a
;; random time, holds the lock, and starts again. Prints the cycles from one pass to the next.
;; Arguments: an expression that makes the lock, or `runtime`; the cycles that it is held; the mean
;; cycles of thinking; and the window, which is the cycles for which passes are counted.

(import (paisim locks))

(define (argument n default)
  (if (< n (length (command-line)))
      (read (open-input-string (list-ref (command-line) n)))
      default))

(define lock
  (let ((maker (argument 1 'runtime)))
    (and (not (eq? maker 'runtime)) (eval maker (interaction-environment)))))
(define hold (argument 2 100))
(define think (argument 3 1000))
(define window (argument 4 1000000))

;; What calling `compute` costs by itself. It is part of the hold.
(define overhead
  (let ((start (clock)))
    (compute 0)
    (- (clock) start)))

(define (make-pass)
  (if lock
      (let-values (((acquire! release!) (unchecked-lock-handle lock)))
        (let ((rest (max (- hold overhead) 0)))
          (lambda () (acquire!) (compute rest) (release!))))
      (lambda () (pass-runtime-lock hold))))

(define ready (make-central-barrier (ce-count)))

;; A shared count would disturb the lock, so each CE counts its own passes. It starts before the
;; window and ends after it, so that the crowd is the same throughout.
(define (count-passes ce)
  (move ce)
  (let ((pass (make-pass))
        (longest-thought (+ (* 2 think) 1)))
    ((barrier-handle ready ce))
    (let* ((from (+ (clock) (quotient window 4)))
           (until (+ from window))
           (end (+ until (quotient window 8))))
      (let next ((count 0))
        (compute (random longest-thought))
        (pass)
        (let ((now (clock)))
          (cond ((> now end) count)
                ((and (> now from) (<= now until)) (next (+ count 1)))
                (else (next count))))))))

(define passes (apply + (pmapcar count-passes (iota (ce-count)))))
(when (= passes 0)
  (error "no pass ended within a window of this many cycles:" window))
(display (/ window (inexact passes)))
(newline)
