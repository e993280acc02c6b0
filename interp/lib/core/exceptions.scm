;;; Raising and handling. (%handlers) lists the handlers of the running process, innermost first.

(define (with-exception-handler handler thunk)
  (if (not (procedure? handler))
      (error "with-exception-handler: expected a procedure, got" handler))
  (let* ((outer (%handlers (cons handler (%handlers))))
         (result (thunk)))
    (%handlers outer)
    result))

;; An exception with no handler ends the process. It is wrapped in a failure object, which goes to
;; whoever waits for the process, and is raised again there.
(define (%call-handler payload handlers)
  (cond ((pair? handlers)
         (%handlers (cdr handlers))
         ((car handlers) payload))
        (else
         (let ((failure (%failure payload)))
           (%wind-to '())
           (%fail failure)))))

(define (raise-continuable payload)
  (let* ((handlers (%handlers))
         (result (%call-handler payload handlers)))
    (%handlers handlers)
    result))

(define (raise payload)
  (%call-handler payload (%handlers))
  (if (and (error-object? payload) (null? (%handlers)))
      (raise payload)
      (error "an exception handler returned from a non-continuable raise of" payload)))

;; Older programs put the name of the complaining procedure before the message.
(define (error message . irritants)
  (raise (if (and (symbol? message) (pair? irritants) (string? (car irritants)))
             (%make-error (string-append (symbol->string message) ": " (car irritants))
                          (cdr irritants))
             (%make-error message irritants))))

(define error? error-object?)

(define (%reraise failure)
  (raise (%adopt-failure failure)))

;; The tests of the clauses run in the guard's dynamic state, but on top of the stack of the code
;; that raised. So if no clause applies, the exception is raised again with no copy of that stack.
;; `choose` returns #f, or a thunk for the body of the clause that applies.
(define (%guard body choose)
  ((%capture-escape
    (lambda (escape)
      (let* ((winds (%winds))
             (parameters (%parameters))
             (result
              (with-exception-handler
               (lambda (payload)
                 (let ((raiser-winds (%winds)))
                   (%wind-to winds)
                   (let* ((raiser-parameters (%parameters parameters))
                          (chosen (choose payload)))
                     (if chosen (%reinstate escape chosen))
                     (%parameters raiser-parameters)
                     (%wind-to raiser-winds)
                     (raise-continuable payload))))
               body)))
        (lambda () result))))))

(define-syntax guard
  (syntax-rules ()
    ((_ (variable clause ...) first rest ...)
     (%guard (lambda () first rest ...)
             (lambda (variable) (%guard-clauses clause ...))))))

(define-syntax %guard-clauses
  (syntax-rules (else =>)
    ((_) #f)
    ((_ (else first rest ...)) (lambda () first rest ...))
    ((_ (test => receiver) clause ...)
     (let ((value test))
       (if value (lambda () (receiver value)) (%guard-clauses clause ...))))
    ((_ (test) clause ...)
     (let ((value test))
       (if value (lambda () value) (%guard-clauses clause ...))))
    ((_ (test first rest ...) clause ...)
     (if test (lambda () first rest ...) (%guard-clauses clause ...)))))

(define-syntax assert
  (syntax-rules ()
    ((_ test detail ...)
     (or test (error "assertion failed:" 'test detail ...)))))

;; Runs a define-macro transformer for the expander. Returns (#t . value), or (#f . what it raised).
(define (%call-transformer transformer operands)
  (%guard (lambda () (cons #t (apply transformer operands)))
          (lambda (payload) (lambda () (cons #f payload)))))
