;;; What all locks share. A lock is a procedure that makes handles, and a handle is two procedures,
;;; acquire! and release!. A process makes its own handle, so that whatever the handle allocates is
;;; homed at that process's node.

(define-library (paisim locks handles)
  (import (srfi 230) (paisim expect))
  (export make-lock lock? lock-handle unchecked-lock-handle call-with-lock with-lock)
  (begin
    ;; `spares` has a list for each CE, of the handles that call-with-lock is not using just now.
    (define-record-type lock
      (new-lock make-handle spares)
      lock?
      (make-handle handle-maker)
      (spares spares-of))

    (define (make-lock make-handle)
      (expect 'make-lock procedure? "a procedure that makes a handle" make-handle)
      (new-lock make-handle
                (list->vector (list-tabulate (ce-count) (lambda (ce) (make-atomic-box '()))))))

    (define (unchecked-lock-handle lock)
      (expect 'unchecked-lock-handle lock? "a lock" lock)
      ((handle-maker lock)))

    (define (lock-handle lock)
      (expect 'lock-handle lock? "a lock" lock)
      (let-values (((acquire release) ((handle-maker lock))))
        (define in-use? #f)
        (define (acquire!)
          (when in-use?
            (error 'acquire! "this handle already holds its lock, or waits for it"))
          (set! in-use? #t)
          (acquire)
          (void))
        (define (release!)
          (unless in-use?
            (error 'release! "this handle does not hold its lock"))
          (release)
          (set! in-use? #f))
        (values acquire! release!)))

    (define (take-handle! lock spares)
      (let ((handles (atomic-box-ref spares)))
        (cond ((null? handles)
               (call-with-values (handle-maker lock) cons))
              ((eq? (atomic-box-compare-and-swap! spares handles (cdr handles)) handles)
               (car handles))
              (else (take-handle! lock spares)))))

    (define (return-handle! handle spares)
      (let ((handles (atomic-box-ref spares)))
        (unless (eq? (atomic-box-compare-and-swap! spares handles (cons handle handles)) handles)
          (return-handle! handle spares))))

    (define (call-with-lock lock thunk)
      (expect 'call-with-lock lock? "a lock" lock)
      (expect 'call-with-lock procedure? "a procedure" thunk)
      (let ((spares (vector-ref (spares-of lock) (current-ce)))
            (handle #f))
        (dynamic-wind (lambda ()
                        (set! handle (take-handle! lock spares))
                        ((car handle)))
                      thunk
                      (lambda ()
                        ((cdr handle))
                        (return-handle! handle spares)))))

    (define-syntax with-lock
      (syntax-rules ()
        ((_ lock body more ...) (call-with-lock lock (lambda () body more ...)))))))
