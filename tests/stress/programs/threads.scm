;; out: 465
(import (paisim threads))

(define mutex (make-mutex))
(define total (make-ref 0 mutex))

(define (add n)
  (make-list 500 n) ; Brings collections.
  (with-mutex mutex (lambda () (ref-set! total (+ (ref-get total) n)))))

(display (run-threads
          (lambda ()
            (for-each join (map (lambda (n) (jfork (lambda () (add n)))) (iota 30 1)))
            (with-mutex mutex (lambda () (ref-get total))))))
(newline)
