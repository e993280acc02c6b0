;;; Numeric procedures that return several values or are simple in terms of the primitives.

(define (floor/ n d)
  (values (floor-quotient n d) (floor-remainder n d)))

(define (truncate/ n d)
  (values (truncate-quotient n d) (truncate-remainder n d)))

(define (exact-integer-sqrt n)
  (let ((root (%exact-integer-sqrt n)))
    (values root (- n (* root root)))))

(define (rationalize x tolerance)
  (cond ((or (nan? x) (nan? tolerance)) +nan.0)
        ((infinite? tolerance) (if (infinite? x) +nan.0 0.0))
        ((infinite? x) x)
        ((or (inexact? x) (inexact? tolerance))
         (inexact (rationalize (exact x) (exact tolerance))))
        ((<= (abs x) (abs tolerance)) 0)
        ((negative? x) (- (rationalize (- x) tolerance)))
        (else (%simplest-between (- x (abs tolerance)) (+ x (abs tolerance))))))

;; Follows the continued fractions of two positive bounds for as long as they agree.
(define (%simplest-between low high)
  (let ((whole (floor low)))
    (cond ((= whole low) whole)
          ((< whole (floor high)) (+ whole 1))
          (else (+ whole (/ (%simplest-between (/ (- high whole)) (/ (- low whole)))))))))

;;; Every number is real, so these accept and return only real numbers.

(define (real-part z)
  (%check number? z "real-part" "a number"))

(define (imag-part z)
  (%check number? z "imag-part" "a number")
  0)

(define (angle z)
  (if (and (exact? z) (>= z 0))
      0
      (atan 0.0 z)))

(define (make-rectangular real imaginary)
  (if (zero? imaginary)
      (real-part real)
      (error "make-rectangular: there are no complex numbers, so there is no result for"
             real imaginary)))

(define (make-polar radius theta)
  (if (or (zero? theta) (zero? radius))
      (real-part radius)
      (error "make-polar: there are no complex numbers, so there is no result for" radius theta)))
