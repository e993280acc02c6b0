;;; PaiLisp's parallel constructs, written over its kernel alone: spawn, suspend, exlambda and
;;; `capture`, which is call/cc in (paisim kernel) and call/ep in (paisim kernel ep).
;;; docs/libraries.md lists how they differ from the built-in constructs.
;;;
;;; Everything rests on one rule: when a process invokes a continuation that another process
;;; captured, the caller carries on and the owner jumps there. So to wake a process, invoke the
;;; continuation that it captured before `suspend`. To kill a process, invoke a continuation that
;;; leads to its end. A lock is an exclusive closure that calls the thunk it is given.

;;; Outcomes. An outcome is a value, a failure that holds what was raised, or `pending`.

(define pending (list 'pending))

(define (pending? outcome)
  (eq? outcome pending))

(define-record-type failure (make-failure payload) failure? (payload failure-payload))

(define (outcome-value outcome)
  (if (failure? outcome) (raise (failure-payload outcome)) outcome))

;; Calls (body exit), and returns its value, a failure if it raises, or whatever is passed to
;; `exit`.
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

;; Calls (enlist wake), and waits until some process calls (wake value). Returns that value. The
;; waiting is done by the body of a new exclusive closure, which is a process of its own. If the
;; caller itself waited and was redirected meanwhile, a late wake-up would pull it back here.
(define (park enlist)
  (locking (make-lock)
    (capture (lambda (wake)
               (enlist wake)
               (suspend)))))

;;; Futures. A placeholder is filled once, and any number of processes can wait for that. The
;;; promises and monitors below also use placeholders, as one-time signals.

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

;;; Promises. One process at a time evaluates a promise. It puts a placeholder in the promise's
;;; `turn` field, and fills it when it finishes or is killed. Other forcers wait for that, and then
;;; try again.

(define-record-type promise (new-promise lock thunk value turn) delayed?
  (lock promise-lock)
  (thunk promise-thunk set-promise-thunk!)
  (value promise-value set-promise-value!)
  (turn promise-turn set-promise-turn!))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (new-promise (make-lock) (lambda () expression) pending #f))))

;; The turns that this process holds, so that a promise that forces itself does not deadlock.
(define own-turns (make-parameter '()))

(define (nothing) #f)

;; Runs `cleanup` however `body` ends. It runs twice, because a kill may cut the first run short.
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

;; Runs each thunk in a child process, and waits. Whenever a child ends, it calls (judge outcomes
;; index last? kill!) under the lock. The judge returns `pending` to go on waiting, or else the
;; outcome of the whole, and then the remaining children are killed. (kill! from to) kills a range
;; of children early.
(define (fork-and-join thunks judge)
  (let* ((count (length thunks))
         (unfinished count)
         (outcomes (make-vector count pending))
         ;; For each child: `values`, a harmless stand-in, until it starts; then the continuation
         ;; that kills it; and #f once it has ended or been killed.
         (exits (make-vector count values))
         (lock (make-lock)))
    (define (kill! from to)
      (do ((index from (+ index 1)))
          ((>= index to))
        (let ((exit (vector-ref exits index)))
          (vector-set! exits index #f)
          (when exit (exit pending)))))
    ;; Nothing follows `die`, so no later request can bring a killed child back.
    (define (run index thunk die)
      (attempt
       (lambda (exit)
         (locking lock
           (when (vector-ref exits index) (vector-set! exits index die)))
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
               (spawn (capture
                       (lambda (die)
                         (let ((outcome (run index (car thunks) die)))
                           (unless (pending? outcome) (report index outcome wake))))))))))))

;; Returns the first outcome that is a failure or is decisive. If none is, returns (conclude
;; outcomes).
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

;; Finds the leftmost clause whose test is true. Each clause has `width` children: its test, and
;; with a width of 2 its body. A true test kills all later clauses, and a false one kills its own.
;; Returns (clause-number test-value body-value).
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

;; `late` runs a clause's body once the clause has won. `early` runs it alongside the test.
(define-syntax late
  (syntax-rules ()
    ((_ form ...) (lambda (test) form ...))))

(define-syntax early
  (syntax-rules ()
    ((_ form ...) (let ((value (begin form ...))) (lambda (test) value)))))

;; Ends the list with a clause whose test is true, so that there is always a winner.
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

;;; Monitors. `wait` must release an exclusive closure in the middle of its body, which the kernel's
;;; exlambda cannot do. So the body runs outside the lock, in a process of its own, while `occupy`
;;; sits inside the lock and waits for a placeholder, the key. Filling the key releases the lock,
;;; and passing the key to a waiter hands the lock over.
;;;
;;; A visit is one call of the closure. `leave` ends its body early, for `signal`. `heir` is called
;;; when the body ends: it is `release`, unless `signal` has replaced it by a waiter's `inherit`.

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
    ;; Takes the signaller's key if both are in the same closure, and otherwise queues for the lock.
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
