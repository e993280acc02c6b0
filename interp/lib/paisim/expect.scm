;;; How the libraries check their arguments.

(define-library (paisim expect)
  (export expect positive-integer?)
  (begin
    (define (expect who ok? what x)
      (unless (ok? x)
        (error who (string-append "expected " what ", but got") x)))

    (define (positive-integer? x) (and (exact-integer? x) (> x 0)))))
