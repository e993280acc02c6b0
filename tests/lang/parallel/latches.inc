;;; Ways for the parallel tests to wait that work under every schedule, since none of them spins.

;; A latch lets nobody pass until it is opened, and everybody after.
(define (make-latch)
  (let ((opened (make-cvar))
        (open? #f))
    (exlambda (opening?)
      (cond (opening? (set! open? #t))
            ((not open?) (wait opened)))
      (signal opened #t))))

(define (open! latch) (latch #t))

(define (pass latch) (latch #f))

;; Gives other processes time to reach where they stop. On one CE it lets all that are ready run,
;; whatever the policy, because the process that it waits for has a low priority.
(define (linger)
  (do ((round 0 (+ round 1)))
      ((= round 3))
    (let ((latch (make-latch)))
      (with-priority -1 (spawn (begin (compute 20000) (open! latch))))
      (pass latch))))

;; (log item) adds an item, and (log) lists them all.
(define (make-log)
  (let ((items '()))
    (exlambda new
      (set! items (append items new))
      items)))

(define-syntax raised
  (syntax-rules ()
    ((_ expression)
     (guard (problem ((error-object? problem) 'error) (#t (list 'raised problem)))
       expression))))

(define (show . items)
  (write items)
  (newline))
