;;; The timer, critical regions, and the links between CEs. See docs/libraries.md.

(define-library (paisim interrupts)
  (export set-timer! critical link-attach! link-send! link-interrupt! link-receive)
  (begin
    (define (set-timer! cycles handler)
      (unless (or (eqv? cycles 0) (procedure? handler))
        (error "set-timer!: expected a procedure, got" handler))
      (%set-timer! cycles handler))

    (define-syntax critical
      (syntax-rules ()
        ((_ first rest ...)
         (begin (%enter-critical)
                (let ((result (let () first rest ...)))
                  (%leave-critical)
                  result)))))

    (define link-attach! %link-attach!)
    (define link-send! %link-send!)
    (define link-interrupt! %link-interrupt!)
    (define link-receive %link-receive)))
