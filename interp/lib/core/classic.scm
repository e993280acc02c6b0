;;; What programs written for older Schemes expect to find.

(define add1 1+)
(define sub1 1-)

(define-syntax %exchange!
  (syntax-rules ()
    ((_ one other) (let ((value one)) (set! one other) (set! other value)))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ ((name value) ...) first rest ...)
     (%fluid-let ((name value) ...) () (first rest ...)))))

;; Pairs each variable with a temporary. The two swap values on the way in and on the way out.
(define-syntax %fluid-let
  (syntax-rules ()
    ((_ () ((name value partner) ...) body)
     (let ((partner value) ...)
       (define (exchange!) (%exchange! name partner) ... #t)
       (dynamic-wind exchange! (lambda () . body) exchange!)))
    ((_ ((name value) . more) (done ...) body)
     (%fluid-let more (done ... (name value partner)) body))))

;; In simulated milliseconds.
(define (real-time)
  (* 1000 (current-second)))

(define (current-time)
  (current-second))

(define (%time thunk)
  (let* ((start (clock))
         (result (thunk))
         (cycles (- (clock) start)))
    (write-string (string-append "time: " (number->string cycles) " cycles\n")
                  (current-error-port))
    result))

(define-syntax time
  (syntax-rules ()
    ((_ expression) (%time (lambda () expression)))))
