;;; Shared by the tests of data and numbers. Only failures are printed, and a count at the end.

(define passed 0)

(define (compare expression got expected)
  (if (equal? got expected)
      (set! passed (+ passed 1))
      (begin
        (write (list 'failed expression 'gave got 'not expected))
        (newline))))

;; The value of the thunk, or the message and irritants of its error.
(define (outcome thunk)
  (guard (problem ((error-object? problem)
                   (cons (error-object-message problem) (error-object-irritants problem))))
    (thunk)))

;; Each row is an expression and its outcome, which is not evaluated.
(define-syntax check
  (syntax-rules ()
    ((_ (expression expected) ...)
     (begin (compare 'expression (outcome (lambda () expression)) 'expected) ...))))

(define-syntax all-values
  (syntax-rules ()
    ((_ expression) (call-with-values (lambda () expression) list))))

(define (circular . items)
  (set-cdr! (last-pair items) items)
  items)

(define (report)
  (display passed)
  (display " passed")
  (newline))
