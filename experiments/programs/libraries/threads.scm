;; Counts primes with one thread for each block of numbers, under a mutex-guarded total.
;; Arguments: the number of threads (default 32) and the size of a block (default 200).

(import (paisim threads))

(define arguments (map string->number (cdr (command-line))))
(define threads (if (pair? arguments) (car arguments) 32))
(define block (if (> (length arguments) 1) (cadr arguments) 200))

(define (prime? n)
  (let try ((divisor 2))
    (cond ((> (* divisor divisor) n) (> n 1))
          ((= (remainder n divisor) 0) #f)
          (else (try (+ divisor 1))))))

(define mutex (make-mutex))
(define total (make-ref 0 mutex))

(define (count-block index)
  (let ((found (count prime? (iota block (* index block)))))
    (with-mutex mutex (lambda () (ref-set! total (+ (ref-get total) found))))))

(define (main)
  (for-each join (map (lambda (index) (jfork (lambda () (count-block index)))) (iota threads)))
  (with-mutex mutex (lambda () (ref-get total))))

(display (measure (run-threads main)))
(newline)
