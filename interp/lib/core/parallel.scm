;;; The parallel constructs, over the kernel's primitives.

(define-syntax spawn
  (syntax-rules ()
    ((_ expression) (%spawn (lambda () expression)))))

(define-syntax future
  (syntax-rules ()
    ((_ expression) (%future (lambda () expression)))))

(define force touch)

(define (%outcome outcome)
  (if (%failure? outcome) (%reraise outcome) outcome))

;; Runs each thunk in a process of its own, and returns what the construct makes of their values.
(define (%fork-and-join construct . thunks)
  (let ((join (%make-join construct (length thunks))))
    (do ((thunks thunks (cdr thunks))
         (index 0 (+ index 1)))
        ((null? thunks) (%outcome (%await join)))
      (%fork join index (car thunks)))))

(define-syntax pcall
  (syntax-rules ()
    ((_ operator operand ...)
     (let ((operands (%fork-and-join 'pcall (lambda () operand) ...)))
       (%apply-vector operator operands)))))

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
           (do ((items items (cdr items))
                (index 0 (+ index 1)))
               ((null? items) (vector->list (%outcome (%await join))))
             (let ((item (car items)))
               (%fork join index (lambda () (procedure item)))))))))

(define (%exclusively monitor body)
  (vector-ref (%outcome (%call-exclusive monitor body)) 0))

(define-syntax exlambda
  (syntax-rules ()
    ((_ formals first rest ...)
     (let ((monitor (%make-monitor)))
       (lambda formals (%exclusively monitor (lambda () first rest ...)))))))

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
