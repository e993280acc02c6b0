;;; PaiLisp's parallel constructs, written over its kernel alone: spawn, suspend, exlambda and
;;; `capture`, which is call/cc in (paisim kernel) and call/ep in (paisim kernel ep).
;;;
;;; They differ from the built-in constructs where the kernel gives no way to do the same:
;;; - A future is an ordinary record that no primitive forces, so its users must call `touch`.
;;;   One that fails and is never touched gives no warning.
;;; - `force` knows only the promises of this `delay`.
;;; - Killing is redirection, so a killed process runs its dynamic-wind thunks, and
;;;   scheduler.kill does not apply.
;;; - Processes have no names, so a child passes for its parent when it forces a promise that the
;;;   parent is evaluating, or calls `wait` or `signal`.

;;; Outcomes: a value, a failure, or `pending`.

(define pending (list 'pending))

(define (pending? outcome)
  (eq? outcome pending))

(define-record-type failure (make-failure payload) failure? (payload failure-payload))

(define (outcome-value outcome)
  (if (failure? outcome) (raise (failure-payload outcome)) outcome))

;; The outcome of (body exit), or whatever is given to `exit`.
(define (attempt body)
  (capture
   (lambda (exit)
     (with-exception-handler (lambda (payload) (exit (make-failure payload)))
                             (lambda () (body exit))))))

;;; Locking and waiting.

(define (make-lock)
  (exlambda (action) (action)))

(define-syntax locking
  (syntax-rules ()
    ((_ lock form ...) (lock (lambda () form ...)))))

;; Hands `enlist` a procedure that wakes this process with a value, and stops until then. The body
;; of an exclusive closure is what suspends, since nobody else can redirect it: a late wake-up
;; would otherwise drag back a process that has gone elsewhere.
(define (park enlist)
  (locking (make-lock)
    (capture (lambda (wake)
               (enlist wake)
               (suspend)))))

;;; Futures. A placeholder also serves wherever something happens once.

(define-record-type placeholder (new-placeholder lock outcome waiters) placeholder?
  (lock placeholder-lock)
  (outcome placeholder-outcome set-placeholder-outcome!)
  (waiters placeholder-waiters set-placeholder-waiters!))

(define (make-placeholder)
  (new-placeholder (make-lock) pending '()))

(define (fill! place outcome)
  (locking (placeholder-lock place)
    (set-placeholder-outcome! place outcome)
    (for-each (lambda (wake) (wake outcome)) (placeholder-waiters place))
    (set-placeholder-waiters! place '())))

(define (await place)
  (if (pending? (placeholder-outcome place))
      (park (lambda (wake)
              (locking (placeholder-lock place)
                (if (pending? (placeholder-outcome place))
                    (set-placeholder-waiters! place (cons wake (placeholder-waiters place)))
                    (wake (placeholder-outcome place))))))
      (placeholder-outcome place)))

(define (touch object)
  (if (placeholder? object) (outcome-value (await object)) object))

(define (start-future body)
  (let ((place (make-placeholder)))
    (spawn (fill! place (attempt body)))
    place))

(define-syntax future
  (syntax-rules ()
    ((_ expression) (start-future (lambda (exit) (touch expression))))))

;;; Promises. A turn is a placeholder that a forcer fills when it stops evaluating.

(define-record-type promise (new-promise lock thunk value turn) delayed?
  (lock promise-lock)
  (thunk promise-thunk set-promise-thunk!)
  (value promise-value set-promise-value!)
  (turn promise-turn set-promise-turn!))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (new-promise (make-lock) (lambda () expression) pending #f))))

(define own-turns (make-parameter '()))

(define (nothing) #f)

;; A kill may cut the first cleanup short, and then runs the second.
(define (finally body cleanup)
  (dynamic-wind nothing (lambda () (dynamic-wind nothing body cleanup)) cleanup))

(define (evaluate! promise)
  (let ((thunk (promise-thunk promise)))
    (when thunk
      (let ((value (thunk)))
        (locking (promise-lock promise)
          (when (promise-thunk promise)
            (set-promise-value! promise value)
            (set-promise-thunk! promise #f)))))))

(define (evaluate-or-wait! promise)
  (define turn (make-placeholder))
  (define (claim)
    (unless (promise-turn promise)
      (set-promise-turn! promise turn))
    (promise-turn promise))
  (define (give-up)
    (when (eq? (promise-turn promise) turn)
      (set-promise-turn! promise #f)
      (fill! turn #t)))
  (finally (lambda ()
             (let ((current ((promise-lock promise) claim)))
               (if (or (eq? current turn) (memq current (own-turns)))
                   (parameterize ((own-turns (cons current (own-turns))))
                     (evaluate! promise))
                   (await current))))
           (lambda () ((promise-lock promise) give-up))))

(define (force object)
  (cond ((not (delayed? object)) (touch object))
        ((pending? (promise-value object))
         (evaluate-or-wait! object)
         (force object))
        (else (promise-value object))))

;;; Joins.

;; Runs each thunk in a process of its own. As each ends, (judge outcomes index last? kill!) gives
;; the outcome of the whole, which kills the rest, or `pending`.
(define (fork-and-join thunks judge)
  (let* ((count (length thunks))
         (unfinished count)
         (outcomes (make-vector count pending))
         ;; For each child: `values` until it starts, then its way out, and #f once it is over.
         (exits (make-vector count values))
         (lock (make-lock)))
    (define (kill! from to)
      (do ((index from (+ index 1)))
          ((>= index to))
        (let ((exit (vector-ref exits index)))
          (vector-set! exits index #f)
          (when exit (exit pending)))))
    (define (run index thunk)
      (attempt
       (lambda (exit)
         (locking lock
           (when (vector-ref exits index) (vector-set! exits index exit)))
         (if (vector-ref exits index) (thunk) pending))))
    (define (report index outcome wake)
      (locking lock
        (when (vector-ref exits index)
          (vector-set! exits index #f)
          (vector-set! outcomes index outcome)
          (set! unfinished (- unfinished 1))
          (let ((verdict (judge outcomes index (= unfinished 0) kill!)))
            (unless (pending? verdict)
              (kill! 0 count)
              (wake verdict))))))
    (outcome-value
     (park (lambda (wake)
             (do ((thunks thunks (cdr thunks))
                  (index 0 (+ index 1)))
                 ((null? thunks))
               (spawn (let ((outcome (run index (car thunks))))
                        (unless (pending? outcome) (report index outcome wake))))))))))

;; The first outcome that fails or is decisive; failing that, (conclude outcomes).
(define (race thunks decisive? conclude)
  (fork-and-join thunks
                 (lambda (outcomes index last? kill!)
                   (let ((outcome (vector-ref outcomes index)))
                     (cond ((or (failure? outcome) (decisive? outcome)) outcome)
                           (last? (conclude outcomes))
                           (else pending))))))

(define (never outcome) #f)

(define (last-outcome outcomes)
  (vector-ref outcomes (- (vector-length outcomes) 1)))

(define (gather thunks)
  (if (null? thunks) '() (race thunks never vector->list)))

(define-syntax pcall
  (syntax-rules ()
    ((_ operator operand ...)
     (let ((operands (gather (list (lambda () operand) ...))))
       (apply (touch operator) operands)))))

(define-syntax eager
  (syntax-rules ()
    ((_ operator operand ...)
     (let ((parts (gather (list (lambda () (touch operator)) (lambda () operand) ...))))
       (apply (car parts) (cdr parts))))))

(define-syntax par
  (syntax-rules ()
    ((_) (if #f #f))
    ((_ expression ...) (race (list (lambda () expression) ...) never last-outcome))))

(define-syntax par-and
  (syntax-rules ()
    ((_) #t)
    ((_ test ...) (race (list (lambda () (touch test)) ...) not last-outcome))))

(define-syntax par-or
  (syntax-rules ()
    ((_) #f)
    ((_ test ...) (race (list (lambda () (touch test)) ...) values last-outcome))))

(define (pmapcar procedure items . more-lists)
  (unless (list? items)
    (error "pmapcar: expected a list, got" items))
  (gather (apply map (lambda row (lambda () (apply procedure row))) items more-lists)))

;;; Conditionals. A clause is two thunks: its test, and one that starts its body and returns a
;;; procedure, which finishes the body given the test's value.

;; Each clause has `width` children, the test first. The result is a list: the winning clause's
;; number and its children's values.
(define (leftmost thunks width)
  (fork-and-join
   thunks
   (lambda (outcomes index last? kill!)
     (when (= (remainder index width) 0)
       (if (vector-ref outcomes index)
           (kill! (+ index width) (vector-length outcomes))
           (kill! index (+ index width))))
     (let scan ((at 0))
       (let ((test (vector-ref outcomes at))
             (body (vector-ref outcomes (+ at width -1))))
         (cond ((not test) (scan (+ at width)))
               ((or (pending? test) (failure? test)) test)
               ((or (pending? body) (failure? body)) body)
               (else (list (quotient at width) test body))))))))

(define (choose clauses)
  (let ((winner (leftmost (map car clauses) 1)))
    (((cadr (list-ref clauses (car winner)))) (cadr winner))))

(define (speculate clauses)
  (let ((winner (leftmost (apply append clauses) 2)))
    ((list-ref winner 2) (cadr winner))))

(define-syntax late
  (syntax-rules ()
    ((_ form ...) (lambda (test) form ...))))

(define-syntax early
  (syntax-rules ()
    ((_ form ...) (let ((value (begin form ...))) (lambda (test) value)))))

;; The list always ends with a true test.
(define-syntax clause-list
  (syntax-rules (else =>)
    ((_ start) (clause-list start (else (if #f #f))))
    ((_ start (else form ...)) (list (list (lambda () #t) (lambda () (start form ...)))))
    ((_ start (test) clause ...) (clause-list start (test => values) clause ...))
    ((_ start (test => receiver) clause ...)
     (cons (list (lambda () (touch test)) (lambda () (lambda (value) (receiver value))))
           (clause-list start clause ...)))
    ((_ start (test form ...) clause ...)
     (cons (list (lambda () (touch test)) (lambda () (start form ...)))
           (clause-list start clause ...)))))

(define-syntax pcond
  (syntax-rules ()
    ((_ clause ...) (choose (clause-list late clause ...)))))

(define-syntax pcond#
  (syntax-rules ()
    ((_ clause ...) (speculate (clause-list early clause ...)))))

;;; Monitors. The kernel's exlambda cannot be released midway, so a stand-in occupies it until its
;;; key, a placeholder, is filled. Whoever has the key has the closure.

(define-record-type visit (make-visit lock key leave heir) visit?
  (lock visit-lock)
  (key visit-key set-visit-key!)
  (leave visit-leave set-visit-leave!)
  (heir visit-heir set-visit-heir!))

(define current-visit (make-parameter #f))

(define (occupy lock receiver)
  (locking lock
    (let ((key (make-placeholder)))
      (receiver key)
      (await key))))

(define (run-visit visit body result)
  (let ((outcome (attempt (lambda (leave)
                            (set-visit-leave! visit leave)
                            (parameterize ((current-visit visit)) (body))))))
    ((visit-heir visit) visit)
    (fill! result outcome)))

(define (release visit)
  (fill! (visit-key visit) #t))

(define (call-monitor lock body)
  (let ((result (make-placeholder)))
    (occupy lock (lambda (key) (spawn (run-visit (make-visit lock key #f release) body result))))
    (outcome-value (await result))))

;; Exported as exlambda.
(define-syntax monitor-lambda
  (syntax-rules ()
    ((_ formals first rest ...)
     (let ((lock (make-lock)))
       (lambda formals (call-monitor lock (lambda () first rest ...)))))))

(define-record-type cvar (new-cvar lock heirs) cvar?
  (lock cvar-lock)
  (heirs cvar-heirs set-cvar-heirs!))

(define (make-cvar)
  (new-cvar (make-lock) '()))

(define (visit-for who cvar)
  (cond ((not (cvar? cvar)) (error (string-append who ": expected a cvar, got") cvar))
        ((current-visit))
        (else (error (string-append who ": not inside an exclusive closure")))))

(define (wait cvar)
  (let ((visit (visit-for "wait" cvar))
        (next-key (make-placeholder)))
    (define (inherit signaller)
      (cond ((eq? (visit-lock signaller) (visit-lock visit))
             (fill! next-key (visit-key signaller)))
            (else
             (release signaller)
             (spawn (occupy (visit-lock visit) (lambda (key) (fill! next-key key)))))))
    (locking (cvar-lock cvar)
      (set-cvar-heirs! cvar (append (cvar-heirs cvar) (list inherit))))
    (release visit)
    (set-visit-key! visit (await next-key))))

(define (signal cvar value)
  (let ((visit (visit-for "signal" cvar)))
    (locking (cvar-lock cvar)
      (when (pair? (cvar-heirs cvar))
        (set-visit-heir! visit (car (cvar-heirs cvar)))
        (set-cvar-heirs! cvar (cdr (cvar-heirs cvar)))))
    ((visit-leave visit) value)))
