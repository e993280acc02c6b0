;; out: (1 100)
(import (paisim sync))

(define semaphore (make-sync-variable 1))
(define count 0)

(define (add-25 who)
  (do ((i 0 (+ i 1))) ((= i 25))
    (consume! semaphore positive? (lambda (x) (- x 1)))
    (let ((old count))
      (make-list 200 who) ; Brings collections.
      (set! count (+ old 1)))
    (produce! semaphore (lambda (x) (+ x 1)))))

(pmapcar add-25 '(a b c d))
(display (list (sync-value semaphore) count))
(newline)
