;; out: 15 passed
;; A future of several values gives what its expression would, under every policy.
(include "../data/checks.inc")

(define (two) (future (begin (compute 5000) (values 1 2))))

(check ((call-with-values two list) (1 2))
       ((call-with-values two cons) (1 . 2))
       ((call-with-values two (future cons)) (1 . 2))
       ((call-with-values two (case-lambda ((a) 'one) ((a b) 'two))) two)
       ((call-with-values (lambda () (future (two))) list) (1 2))
       ((call-with-values (lambda () (future (values))) (lambda () 'none)) none)
       ((receive (a . rest) (two) (list a rest)) (1 (2)))
       ((let-values (((a b) (two)) (c (future (values 3 4) :on 1))) (list a b c)) (1 2 (3 4)))
       ((let () (define-values (a b) (two)) (list a b)) (1 2))
       ((all-values (call/cc (lambda (k) (call-with-values two k)))) (1 2))
       ((all-values (dynamic-wind list two list)) (1 2))
       ((all-values (call-with-port (open-input-string "") (lambda (port) (two)))) (1 2))
       ((let-values (((a b) (future (error "failed")))) a) ("failed")))

;; A consumer of one value does not wait: this future cannot end before the consumer has run.
(define cvar (make-cvar))
(define opened #f)
(define gate (exlambda (open?)
               (cond (open? (set! opened #t) (signal cvar 0))
                     ((not opened) (wait cvar)))))
(define (late) (set! opened #f) (future (begin (gate #f) 1)))
(check ((let-values (((a) (late))) (gate #t) (touch a)) 1)
       ((let () (define-values (a) (late)) (gate #t) (touch a)) 1))

(report)
