;;; The main process, apply, multiple values, continuations, dynamic-wind and parameters.
;;;
;;; The files of this folder define the built-in names that are not written in C. A definition is
;;; compiled when a program first mentions it. A name that starts with % is internal, and is either
;;; defined in this folder or a primitive in interp/primitives.
;;;
;;; A process keeps its dynamic state in (%handlers), (%winds) and (%parameters). Each returns the
;;; current value and, if it is given an argument, replaces that value.

(define (%main)
  (%run-source (%program-source) (interaction-environment)))

(define (apply procedure first . rest)
  (%apply procedure
          (let spread ((first first) (rest rest))
            (cond ((pair? rest) (cons first (spread (car rest) (cdr rest))))
                  ((list? first) (%copy-spine first))
                  (else (error "apply: expected a list as the last argument, got" first))))))

(define (%copy-spine items)
  (if (pair? items)
      (cons (car items) (%copy-spine (cdr items)))
      '()))

(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

(define (%continuation-procedure target)
  (define (continuation . results)
    (%invoke target
             (if (and (pair? results) (null? (cdr results)))
                 (car results)
                 (%apply values results))))
  continuation)

(define (call/cc receiver)
  (%capture (lambda (target) (receiver (%continuation-procedure target)))))

(define call-with-current-continuation call/cc)

(define (call/ep receiver)
  (%capture-escape (lambda (target) (receiver (%continuation-procedure target)))))

(define (call/sc receiver)
  (%capture-ownerless (lambda (target) (receiver (%continuation-procedure target)))))

;; The runtime calls this, inside a critical region, in place of the `call` that it interrupts.
;; `message` is #f for a timer interrupt, whose handler gets a continuation that has no owner and
;; runs no dynamic-wind thunks.
(define (%interrupted handler message call)
  (if message
      (%apply handler message)
      (%capture-ownerless (lambda (target)
                            (let ((k (lambda ignored (%reinstate target #f))))
                              (%begin-timer-handler)
                              (handler k)))))
  (%return-from-interrupt call))

;; (%winds) is '() or the innermost active dynamic-wind, which is
;;   #(before after outer-wind depth handlers parameters)
(define (%make-wind before after outer)
  (vector before after outer (+ (%wind-depth outer) 1) (%handlers) (%parameters)))

(define (%wind-outer wind) (vector-ref wind 2))

(define (%wind-depth wind)
  (if (null? wind) 0 (vector-ref wind 3)))

;; A thunk runs with the handlers and parameters that its dynamic-wind was called with.
(define (%run-wind-thunk wind index)
  (let* ((handlers (%handlers (vector-ref wind 4)))
         (parameters (%parameters (vector-ref wind 5))))
    (%winds (%wind-outer wind))
    ((vector-ref wind index))
    (%handlers handlers)
    (%parameters parameters)))

;; Leaves the winds that `goal` is not inside, innermost first, then enters those of `goal`.
(define (%wind-to goal)
  (let ((here (%winds)))
    (cond ((eq? here goal))
          ((> (%wind-depth here) (%wind-depth goal))
           (%run-wind-thunk here 1)
           (%wind-to goal))
          (else
           (%wind-to (%wind-outer goal))
           (%run-wind-thunk goal 0)
           (%winds goal)))))

(define (%wind-and-reinstate winds target value)
  (%wind-to winds)
  (%reinstate target value))

(define (dynamic-wind before during after)
  (before)
  (let* ((outer (%winds (%make-wind before after (%winds))))
         (result (during)))
    (%winds outer)
    (after)
    result))

;; The body of every parameter object. (%parameters) is an association list from parameters to
;; values. `parameterize` gets a parameter's converter by calling it with %parameter itself.
(define (%parameter self default converter request)
  (cond ((null? request)
         (let ((binding (assq self (%parameters))))
           (if binding (cdr binding) default)))
        ((eq? (car request) %parameter) converter)
        (else (error "a parameter takes no arguments, but got" (car request)))))

(define (make-parameter value . options)
  (let* ((converter (if (pair? options) (car options) values))
         (default (converter value)))
    (define (parameter . request)
      (%parameter parameter default converter request))
    parameter))

(define (%parameterize parameters new-values body)
  (let* ((bindings (map (lambda (parameter value)
                          (cons (touch parameter) ((parameter %parameter) value)))
                        parameters
                        new-values))
         (outer (%parameters (append bindings (%parameters))))
         (result (body)))
    (%parameters outer)
    result))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) first rest ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () first rest ...)))))

(define (exit . reason)
  (%wind-to '())
  (apply %exit reason))
