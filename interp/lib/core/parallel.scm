;;; The built-in parallel constructs, over the primitives in interp/primitives/parallel.c.
;;;
;;; pcall, par and the like each make a join, fork one child for each operand, and await the join.
;;; The name of the construct tells the runtime when the join is decided and which children to kill.

(define-syntax spawn
  (syntax-rules ()
    ((_ expression) (%spawn (lambda () expression)))))

(define-syntax future
  (syntax-rules (:on)
    ((_ expression) (%future (lambda () expression)))
    ((_ expression :on ce) (%placed-future (lambda () expression) ce))))

;; An outcome is a value, or a failure that holds what a process raised. This raises it again.
(define (%outcome outcome)
  (if (%failure? outcome) (%reraise outcome) outcome))

;; Forks a child for each thunk, and returns their join. With lazy task creation %fork may run the
;; thunk in place and return its value, which %forked then stores. The loop takes the cdr first,
;; so that it does not hold on to the thunk meanwhile.
(define (%fork-all construct thunks)
  (let ((join (%make-join construct (length thunks))))
    (let next ((thunks thunks) (index 0))
      (if (null? thunks)
          join
          (next (cdr thunks)
                (begin (%forked join index (%fork join index (car thunks)))
                       (+ index 1)))))))

(define (%fork-and-join construct . thunks)
  (%outcome (%await (%fork-all construct thunks))))

(define (%pcall . thunks)
  (%outcome (%await (%fork-all 'pcall thunks))))

;; The paper's evaluator has pcall built in, so the program pays for as few steps as may be. The
;; operands of %apply-vector are always evaluated from left to right.
(define-syntax pcall
  (syntax-rules ()
    ((_ operator operand ...) (%apply-vector (%pcall (lambda () operand) ...) operator))))

(define (%eager . thunks)
  (let ((results (%outcome (%await (%fork-all 'eager thunks)))))
    (lambda () (%apply-vector (vector-copy results 1) (vector-ref results 0)))))

(define-syntax eager
  (syntax-rules ()
    ((_ operator operand ...) ((%eager (lambda () operator) (lambda () operand) ...)))))

(define (%par . thunks)
  (if (pair? thunks)
      (let ((results (%outcome (%await (%fork-all 'par thunks)))))
        (vector-ref results (- (vector-length results) 1)))))

;; For (sicp). Its own name lets `explore` skip the order in which the processes end.
(define (%execute-all thunks)
  (%outcome (%await (%fork-all 'parallel-execute thunks))))

(define-syntax par
  (syntax-rules ()
    ((_ expression ...) (%par (lambda () expression) ...))))

(define-syntax par-and
  (syntax-rules ()
    ((_ test ...) (%fork-and-join 'par-and (lambda () test) ...))))

;; %pcond and %pcond# return a thunk that finishes the winning clause, so that the caller can run it
;; in tail position. An action is a procedure of the test's value.
(define (%pcond tests actions otherwise)
  (let* ((join (%fork-all 'pcond tests))
         (winner (%outcome (%await join))))
    (if winner
        (lambda () ((list-ref actions winner) (vector-ref (%join-results join) winner)))
        otherwise)))

(define-syntax %clause-action
  (syntax-rules (=>)
    ((_) values)
    ((_ => receiver) (lambda (value) (receiver value)))
    ((_ expression ...) (lambda (value) expression ...))))

(define-syntax pcond
  (syntax-rules (else)
    ((_ (test body ...) ... (else first rest ...))
     ((%pcond (list (lambda () test) ...)
              (list (%clause-action body ...) ...)
              (lambda () first rest ...))))
    ((_ (test body ...) ...)
     (pcond (test body ...) ... (else (if #f #f))))))

;; A clause is (test body action). A body that needs the test's value is in the action instead.
(define (%pcond# . clauses)
  (let* ((thunks (apply append (map (lambda (clause) (list (car clause) (cadr clause))) clauses)))
         (actions (map caddr clauses))
         (join (%fork-all 'pcond# thunks))
         (winner (%outcome (%await join)))
         (results (%join-results join))
         (action (and winner (list-ref actions (quotient winner 2)))))
    (lambda ()
      (cond (action (action (vector-ref results winner)))
            (winner (vector-ref results (+ winner 1)))))))

(define-syntax %speculative-clause
  (syntax-rules (else =>)
    ((_ else first rest ...) (list (lambda () #t) (lambda () first rest ...) #f))
    ((_ test) (list (lambda () test) values values))
    ((_ test => receiver) (list (lambda () test) values (%clause-action => receiver)))
    ((_ test body ...) (list (lambda () test) (lambda () body ...) #f))))

(define-syntax pcond#
  (syntax-rules ()
    ((_ (test body ...) ...) ((%pcond# (%speculative-clause test body ...) ...)))))

(define-syntax par-or
  (syntax-rules ()
    ((_ test ...) (%fork-and-join 'par-or (lambda () test) ...))))

(define (pmapcar procedure items . more-lists)
  (cond ((pair? more-lists)
         (pmapcar (lambda (row) (apply procedure row)) (apply map list items more-lists)))
        ((not (list? items)) (error "pmapcar: expected a list, got" items))
        (else
         (let* ((items (%copy-spine items))
                (join (%make-join 'pmapcar (length items))))
           (let next ((items items) (index 0))
             (if (null? items)
                 (vector->list (%outcome (%await join)))
                 (next (cdr items)
                       (let ((item (car items)))
                         (%forked join index (%fork join index (lambda () (procedure item))))
                         (+ index 1))))))))))

(define (%exclusively monitor body)
  (vector-ref (%outcome (%call-exclusive monitor body)) 0))

(define-syntax exlambda
  (syntax-rules ()
    ((_ formals first rest ...)
     (let ((monitor (%make-monitor)))
       (lambda formals (%exclusively monitor (lambda () first rest ...)))))))

;; The first %signal only checks that there is a closure to leave, before any dynamic-wind thunk
;; runs.
(define (signal cvar value)
  (%signal cvar)
  (%wind-to '())
  (%signal cvar value))

(define (%with-priority priority body)
  (let* ((outer (%priority priority))
         (result (body)))
    (%priority outer)
    result))

(define-syntax with-priority
  (syntax-rules ()
    ((_ priority first rest ...) (%with-priority priority (lambda () first rest ...)))))

(define (compute cycles)
  (%compute (if (and (real? cycles) (>= cycles 0)) (exact (round cycles)) cycles)))

(define (%measure body)
  (dynamic-wind (lambda () (%measure-edge #t)) body (lambda () (%measure-edge #f))))

(define-syntax measure
  (syntax-rules ()
    ((_ first rest ...) (%measure (lambda () first rest ...)))))

(define current-jiffy clock)

(define (jiffies-per-second)
  (max 1 (exact (round (/ 1 (%cycle-seconds))))))

(define (current-second)
  (* (clock) (%cycle-seconds)))

(define runtime current-second)
