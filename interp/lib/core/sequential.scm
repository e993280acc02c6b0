;;; Sequential versions of the parallel constructs. With the machine key compiler.sequential, NAME
;;; means %sequential-NAME. spawn has no such version, because a spawned process may wait for its
;;; parent or never end. So exlambda keeps its lock too.

(define-syntax %sequential-future
  (syntax-rules (:on)
    ((_ expression) expression)
    ((_ expression :on ce) expression)))

(define-syntax %sequential-pcall
  (syntax-rules ()
    ((_ operator operand ...) (operator operand ...))))

(define-syntax %sequential-eager
  (syntax-rules ()
    ((_ operator operand ...) (operator operand ...))))

(define (%sequential-%execute-all thunks)
  (for-each (lambda (thunk) (thunk)) thunks))

(define-syntax %sequential-par
  (syntax-rules ()
    ((_) (if #f #f))
    ((_ expression ...) (let () expression ...))))

(define %sequential-par-and and)

(define %sequential-par-or or)

(define-syntax %sequential-pcond
  (syntax-rules ()
    ((_) (if #f #f))
    ((_ clause ...) (cond clause ...))))

(define %sequential-pcond# %sequential-pcond)

(define %sequential-pmapcar map)
