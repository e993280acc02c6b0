;; out: 3141592653589793238462643383279
;; out: (2 3 5 7 11 13 17 19)
;; out: #(10.0 -2.0 -4.0 0.0)
;; Big integers, streams, and flonums in a vector that is changed in place.
(import (scheme base) (scheme write))

(define (arccot x unit)
  (do ((power (quotient unit x) (quotient power (- (* x x))))
       (n 1 (+ n 2))
       (sum 0 (+ sum (quotient power n))))
      ((zero? power) sum)))

(define (pi-digits count)
  (let ((unit (expt 10 (+ count 5))))
    (quotient (- (* 16 (arccot 5 unit)) (* 4 (arccot 239 unit))) 100000)))

(define (tail stream) (force (cdr stream)))
(define (from n) (cons-stream n (from (+ n 1))))
(define (without-multiples n stream)
  (if (zero? (remainder (car stream) n))
      (without-multiples n (tail stream))
      (cons-stream (car stream) (without-multiples n (tail stream)))))
(define (sieve stream)
  (cons-stream (car stream) (sieve (without-multiples (car stream) (tail stream)))))
(define (front stream count)
  (if (zero? count) '() (cons (car stream) (front (tail stream) (- count 1)))))

(define (hadamard! v)
  (do ((span 1 (* span 2))) ((= span (vector-length v)) v)
    (do ((i 0 (+ i 1))) ((= i (vector-length v)))
      (when (even? (quotient i span))
        (let ((a (vector-ref v i)) (b (vector-ref v (+ i span))))
          (vector-set! v i (+ a b))
          (vector-set! v (+ i span) (- a b)))))))

(for-each (lambda (result) (write result) (newline))
          (list (pi-digits 30) (front (sieve (from 2)) 8) (hadamard! (vector 1. 2. 3. 4.))))
