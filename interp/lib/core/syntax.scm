;;; The standard syntax that is not written in C: case-lambda and the forms for multiple values.

;; Whether a procedure with these formals could be applied to the list.
(define (%formals-accept? formals arguments)
  (if (pair? formals)
      (and (pair? arguments) (%formals-accept? (cdr formals) (cdr arguments)))
      (or (not (null? formals)) (null? arguments))))

(define-syntax case-lambda
  (syntax-rules ()
    ((_ (formals first rest ...) ...)
     (lambda arguments
       (cond ((%formals-accept? 'formals arguments)
              (apply (lambda formals first rest ...) arguments))
             ...
             (else (error "case-lambda: no clause accepts the arguments" arguments)))))))

(define-syntax let*-values
  (syntax-rules ()
    ((_ () first rest ...)
     (let () first rest ...))
    ((_ ((formals expression) binding ...) first rest ...)
     (call-with-values (lambda () expression)
       (lambda formals (let*-values (binding ...) first rest ...))))))

(define-syntax let-values
  (syntax-rules ()
    ((_ ((formals expression)) first rest ...)
     (let*-values ((formals expression)) first rest ...))
    ((_ ((formals expression) ...) first rest ...)
     (%let-values ((formals expression) ...) () (first rest ...)))))

;; Wraps each expression in a thunk, outside the scope of all the formals.
(define-syntax %let-values
  (syntax-rules ()
    ((_ () bindings body)
     (let*-values bindings . body))
    ((_ ((formals expression) . more) (binding ...) body)
     (let ((produce (lambda () expression)))
       (%let-values more (binding ... (formals (produce))) body)))))

(define (%values-for formals produce)
  (call-with-values produce
    (lambda results
      (if (%formals-accept? formals results)
          results
          (error "define-values: the names do not fit the values:" formals results)))))

(define-syntax define-values
  (syntax-rules ()
    ((_ (name) expression)
     (define name (call-with-values (lambda () expression) (lambda (value) value))))
    ((_ formals expression)
     (begin
       (define results (%values-for 'formals (lambda () expression)))
       (%define-values formals results)))))

(define-syntax %define-values
  (syntax-rules ()
    ((_ () results)
     (begin))
    ((_ (name . more) results)
     (begin
       (define name (car results))
       (%define-values more (cdr results))))
    ((_ name results)
     (define name results))))

(define-syntax receive
  (syntax-rules ()
    ((_ formals expression first rest ...)
     (call-with-values (lambda () expression) (lambda formals first rest ...)))))
