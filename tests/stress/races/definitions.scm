;; out: survived
(include "race.inc")

(define here (interaction-environment))
(define (name) (string->symbol (string-append "name" (number->string (pick 40)))))
(define operands (list 1 2 3))
(define bindings (list (list 'a 1) (list 'b 2)))
(define form (list 'let bindings (cons 'list operands)))

(define (disturb!)
  (let ((rest (cdr operands)) (binding (car bindings)))
    (set-cdr! operands (anything))
    (set-car! bindings (anything))
    (set-car! bindings (list 'a 1))
    (set-cdr! operands (iota (pick 30)))))

(race (lambda () (eval `(define ,(name) ',(anything)) here))
      (lambda () (eval `(define (,(name) x) (list x ,(name))) here) (eval `(,(name) 1) here))
      (lambda () (eval `(define-syntax ,(name) (syntax-rules () ((_ x) 'x))) here))
      (lambda () (string->symbol (number->string (pick 100000))) (disturb!))
      (lambda () (disturb!) (eval form here)))
