;; A promise that a timer interrupts and another process finishes wakes those who wait for it.
;; out: 42
;; stress: no
(import (paisim interrupts))
(define (hand-over k)
  (set-timer! 0 #f)
  (let ((waiter (future (force answer))))
    (spawn (k))
    (display (force waiter))
    (newline)
    (emergency-exit 0)))
(define (forever) (if handed? 42 (forever)))
(define handed? #f)
(define answer
  (delay (begin (set-timer! 5000 (lambda (k) (set! handed? #t) (hand-over k)))
                (forever))))
(begin (force answer) (suspend))
