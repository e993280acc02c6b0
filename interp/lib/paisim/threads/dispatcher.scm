;;; The dispatcher that threads and tasks share. run-threads starts one dispatcher process on each
;;; CE. A thread that is not running is a continuation without an owner, so any dispatcher can take
;;; it from the common ready queue and resume it.
;;;
;;;   ready ---- dispatch! ----> running ---- yield, or the timer ----> ready
;;;                              running ---- block! -----> blocked --- wake-one! ---> ready
;;;   ready or running, with a hold --------> parked ------------------ unhold! -----> ready
;;;   any state ---- end! -----> ended
;;;
;;; A hold is a suspension asked for by (paisim tasks). A running thread cannot be stopped from
;;; outside, so a kill only marks it as doomed. A thread checks for holds and for that mark whenever
;;; it takes or releases the lock, and at each timer tick.
;;;
;;; One spin lock guards all of this, and a procedure whose name ends in ! must be called with it
;;; held. The lock stays held across a switch: the thread that leaves takes it, and the thread that
;;; resumes releases it. A thread is in at most one queue. If it is killed there it stays, and is
;;; skipped when it reaches the front.
;;;
;;; The papers have no run-threads. So the main process may use threads without it: the rest of the
;;; program becomes thread 0 of a uniprocessor system, whose one dispatcher is that process.

(define-library (paisim threads dispatcher)
  (import (paisim threads structures) (paisim threads queues))
  (export run-threads uniprocessor multiprocessor expect running-thread locked
          locked-apart yield
          thread-number thread-state thread-priority thread-holds thread-adopter
          thread-handle set-thread-handle! start-thread! block! wake-one! wake-all! hold! unhold!
          kill! await-stop! on-end! cancel-on-end! abort! claim! await-outcome
          fork-thread! in-papers-order? time-top-level live-threads! offer! await-offer!)
  (begin
    (define-structure make-system
      (system-put)
      (system-take)
      (system-lock)
      (system-unlock)
      (system-slice)
      (system-order)
      (system-size)                          ; How many dispatchers there are.
      (system-threads)                       ; A roster of those that have not ended.
      (system-count set-system-count!)
      (system-idle set-system-idle!)         ; The escapes that wake dispatchers.
      (system-failures set-system-failures!) ; Those that nobody has been told of.
      (system-over? set-system-over!))

    (define-structure make-thread
      (thread-system)
      (thread-number)
      (thread-priority)
      (thread-adopter)                       ; #f, or what makes a new thread one of its task's.
      (thread-state set-thread-state!)       ; ready, running, parked, ended, or what blocks it.
      (thread-next set-thread-next!)         ; A continuation, or at first a thunk.
      (thread-home set-thread-home!)         ; The empty stack of the dispatcher that runs it.
      (thread-holds set-thread-holds!)       ; How many suspensions are in force.
      (thread-doomed? set-thread-doomed!)
      (thread-cleanups set-thread-cleanups!)
      (thread-joiners)                       ; Who waits for it to end.
      (thread-watchers)                      ; Who waits for it to leave its CE.
      (thread-outcome set-thread-outcome!)
      (thread-offers set-thread-offers!)     ; What make-ready has given it to go on with.
      (thread-handle set-thread-handle!))    ; The closure that (paisim tasks) shows for it.

    (define (expect who kind? description value)
      (unless (kind? value)
        (error who (string-append "expected " description ", got") value)))

    ;; A thread's list of exception handlers ends in the thread itself instead of '(). Continuations
    ;; save that list, so it is right after every switch. A process started inside a thread inherits
    ;; no handlers, so it is not mistaken for the thread.
    (define (running-thread who)
      (let search ((handlers (%handlers)))
        (cond ((pair? handlers) (search (cdr handlers)))
              ((null? handlers) (top-level-thread who))
              (else handlers))))

    ;;; Locking. A spin-lock module gives a number of processors, and how to lock and unlock.

    (define (uniprocessor)
      (values 1 void void))

    (define (multiprocessor)
      (let ((flag (make-flag)))
        (values (ce-count)
                (lambda () (let spin () (if (test-and-set! flag) (spin))))
                (lambda () (clear! flag)))))

    (define-syntax must-stop?
      (syntax-rules ()
        ((_ thread) (or (thread-doomed? thread) (> (thread-holds thread) 0)))))

    ;; Runs the forms with the lock held and interrupts deferred. The program's exception handlers
    ;; must not run meanwhile, so they are removed, and an error here ends run-threads.
    (define-syntax locked-apart
      (syntax-rules ()
        ((_ self first rest ...)
         (let* ((handlers (enter self))
                (result (let () first rest ...)))
           (leave! self handlers)
           result))))

    ;; The same, and `paisim races` takes the thread to come after all that did this before it. With
    ;; locked-apart it sees only the threads that the forms wake, and the order that they declare.
    (define-syntax locked
      (syntax-rules ()
        ((_ self first rest ...)
         (let* ((handlers (enter self))
                (result (begin (%order 'release) (let () first rest ...))))
           (%order 'acquire)
           (leave! self handlers)
           result))))

    (define (enter self)
      (%enter-critical)
      (let ((handlers (%handlers '())))
        (%order 'enter-dispatcher)
        ((system-lock (thread-system self)))
        (when (must-stop? self)
          (step-aside! self))
        handlers))

    (define (leave! self handlers)
      (when (must-stop? self)
        (step-aside! self))
      ((system-unlock (thread-system self)))
      (%order 'leave-dispatcher)
      (%handlers handlers)
      (%leave-critical))

    ;;; Switching.

    (define (step-aside! self)
      (switch! self 'parked))

    ;; Saves this thread's continuation, leaves it in `state`, and runs another. Returns when the
    ;; thread is next dispatched, perhaps on another CE, with the lock held.
    (define (switch! self state)
      (switch-to! self state #f))

    ;; The same, but `successor` runs next unless it is #f.
    (define (switch-to! self state successor)
      (%capture-ownerless
       (lambda (next)
         (cond ((thread-doomed? self) (end! self #f))
               (else (set-thread-next! self next)
                     (set-thread-state! self state)
                     (wake-all! (thread-watchers self))))
         (dispatch! (thread-system self) (thread-home self) successor))))

    ;; Runs the next ready thread, and never returns. `home` is the continuation at the bottom of
    ;; this dispatcher's stack, which calls the thunk that it is given. A new thread starts there,
    ;; so that it does not keep the last thread's frames.
    (define (dispatch! system home successor)
      (let ((thread (or successor ((system-take system)))))
        (cond ((not thread) (%reinstate home (lambda () (idle! system home))))
              ((eq? (thread-state thread) 'ended) (dispatch! system home #f))
              ((> (thread-holds thread) 0)
               (set-thread-state! thread 'parked)
               (dispatch! system home #f))
              (else
               (let ((next (thread-next thread)))
                 (%order 'run-thread thread)
                 (set-thread-state! thread 'running)
                 (set-thread-home! thread home)
                 (set-thread-next! thread #f)
                 (when (> (system-slice system) 0)
                   (%set-timer! (system-slice system) preempt))
                 (if (procedure? next)
                     (%reinstate home next)
                     (%reinstate next #f)))))))

    ;; Suspends this dispatcher until a thread is ready. If all the others are idle too, no thread
    ;; can ever run again, so it wakes them and they all return, which ends their processes.
    (define (idle! system home)
      (when (= (length (system-idle system)) (- (system-size system) 1))
        (set-system-over! system #t)
        (for-each (lambda (wake) (wake #f)) (system-idle system))
        (set-system-idle! system '()))
      (cond ((system-over? system) ((system-unlock system)))
            (else
             (call/ep (lambda (wake)
                        (set-system-idle! system (cons wake (system-idle system)))
                        ((system-unlock system))
                        (suspend)))
             ((system-lock system))
             (dispatch! system home #f))))

    (define (ready! thread)
      (let* ((system (thread-system thread))
             (idle (system-idle system)))
        (%order 'wake-thread thread)
        (set-thread-state! thread 'ready)
        ((system-put system) thread (thread-priority thread) #f)
        (when (pair? idle)
          (set-system-idle! system (cdr idle))
          ((car idle) #f))))

    (define (yield! self)
      ((system-put (thread-system self)) self (thread-priority self) #t)
      (switch! self 'ready))

    (define (yield)
      (let ((self (running-thread 'yield)))
        (locked-apart self (yield! self) (void))))

    (define (preempt interrupted)
      (yield))

    ;; Without a time slice the timer still ticks, so that a running thread can be stopped. The cost
    ;; of a tick varies a thousandfold between machines, so this times 5 turns of a loop, and makes
    ;; the period at least 500 of them.
    (define (tick-cycles)
      (let ((start (clock)))
        (do ((turn 0 (+ turn 1))) ((= turn 5)))
        (max 200000 (* 100 (- (clock) start)))))

    (define (tick interrupted)
      (let ((self (running-thread 'tick)))
        (when (must-stop? self)
          (locked-apart self #f))))

    ;;; Waiting.

    (define (block! self queue reason)
      (enqueue! queue self)
      (switch! self reason))

    ;; Returns the thread that it woke, or #f.
    (define (wake-one! queue)
      (let ((thread (dequeue! queue)))
        (cond ((not thread) #f)
              ((eq? (thread-state thread) 'ended) (wake-one! queue))
              (else (ready! thread) thread))))

    (define (wake-all! queue)
      (when (wake-one! queue)
        (wake-all! queue)))

    ;; Togawa's threads save their own continuations. One may be offered to a thread before that has
    ;; begun to wait for it. A thread's own goes first, since it is from an interrupt on the way.
    (define (offer! self thread continuation)
      (set-thread-offers! thread (if (eq? thread self)
                                     (cons continuation (thread-offers thread))
                                     (append (thread-offers thread) (list continuation))))
      (when (eq? (thread-state thread) 'dispatch)
        (ready! thread)))

    (define (await-offer! self)
      (if (null? (thread-offers self))
          (switch! self 'dispatch)
          (yield! self))
      (let ((offers (thread-offers self)))
        (set-thread-offers! self (cdr offers))
        (car offers)))

    (define (hold! thread)
      (set-thread-holds! thread (+ (thread-holds thread) 1)))

    (define (unhold! thread)
      (set-thread-holds! thread (- (thread-holds thread) 1))
      (unless (must-stop? thread)
        (wake-all! (thread-watchers thread))
        (when (eq? (thread-state thread) 'parked)
          (ready! thread))))

    ;; Waits until a thread that was killed or suspended has left its CE.
    (define (await-stop! self thread)
      (when (and (not (eq? thread self)) (eq? (thread-state thread) 'running) (must-stop? thread))
        (block! self (thread-watchers thread) 'stopping-another)))

    ;;; Beginning and ending. An outcome is a value or a failure.

    (define (enrol-thread! system priority adopter)
      (let* ((self (make-thread system (system-count system) priority adopter 'ready #f #f 0 #f '()
                                (make-queue) (make-queue) #f '() #f))
             (entry (roster-add! (system-threads system) self)))
        (set-system-count! system (+ (system-count system) 1))
        (on-end! self (lambda () (roster-remove! entry)))
        self))

    ;; Makes a thread that is in no queue yet. (on-failure self failure) is called with the lock
    ;; held, if the thunk raises something.
    (define (add-thread! system thunk priority adopter on-failure)
      (let ((self (enrol-thread! system priority adopter))
            (parameters (%parameters)))
        (define (finish outcome)
          (enter self)
          (when (%failure? outcome)
            (keep-failure! self outcome)
            (on-failure self outcome))
          (end! self outcome)
          (dispatch! system (thread-home self) #f))
        (define (fail payload)
          (let ((failure (%failure payload)))
            (%handlers (cons fail self))
            (%wind-to '())
            (finish failure)))
        (%order 'make-thread self)
        (set-thread-next! self (lambda ()
                                 (%parameters parameters)
                                 (leave! self (cons fail self))
                                 (finish (thunk))))
        (when adopter
          (adopter self))
        self))

    (define (start-thread! self thunk priority adopter on-failure)
      (let ((child (add-thread! (thread-system self) thunk priority adopter on-failure)))
        (unless (eq? (thread-state child) 'ended)
          (ready! child))
        child))

    (define (in-papers-order? self)
      (eq? (system-order (thread-system self)) 'kambayashi))

    (define (fork-thread! self thunk priority on-failure)
      (if (in-papers-order? self)
          (let ((child (add-thread! (thread-system self) thunk priority (thread-adopter self)
                                    on-failure)))
            (ready! self)
            (switch-to! self 'ready child)
            child)
          (start-thread! self thunk priority (thread-adopter self) on-failure)))

    (define (live-threads! self)
      (roster->list (system-threads (thread-system self))))

    (define (on-end! thread cleanup)
      (set-thread-cleanups! thread (cons cleanup (thread-cleanups thread))))

    (define (cancel-on-end! thread cleanup)
      (set-thread-cleanups! thread (without cleanup (thread-cleanups thread))))

    (define (without item items)
      (cond ((null? items) items)
            ((eq? (car items) item) (cdr items))
            (else (cons (car items) (without item (cdr items))))))

    (define (end! thread outcome)
      (%order 'end-thread thread)
      (%order 'acquire thread)
      (%order 'release)
      (set-thread-state! thread 'ended)
      (set-thread-next! thread #f)
      (set-thread-outcome! thread outcome)
      (for-each (lambda (cleanup) (cleanup)) (thread-cleanups thread))
      (set-thread-cleanups! thread '())
      (wake-all! (thread-joiners thread))
      (wake-all! (thread-watchers thread)))

    (define (kill! thread)
      (case (thread-state thread)
        ((ended) #f)
        ((running) (set-thread-doomed! thread #t))
        (else (end! thread #f))))

    (define (abort! self failure)
      (for-each kill! (live-threads! self)))

    (define (keep-failure! self failure)
      (let ((system (thread-system self)))
        (set-system-failures! system (cons failure (system-failures system)))))

    ;; Notes that a thread has received this outcome, so that run-threads need not raise it.
    (define (claim! self outcome)
      (when (%failure? outcome)
        (let ((system (thread-system self)))
          (set-system-failures! system (without outcome (system-failures system)))))
      outcome)

    (define (await-outcome thread)
      (let ((self (running-thread 'join)))
        (%outcome (locked-apart self
                    (unless (eq? (thread-state thread) 'ended)
                      (block! self (thread-joiners thread) 'join))
                    (%order 'acquire thread)
                    (claim! self (thread-outcome thread))))))

    ;;; Running.

    (define (run-dispatcher system ce)
      (move ce)
      (%enter-critical)
      (%order 'enter-dispatcher)
      (%set-timer! (tick-cycles) tick)
      ((%capture-ownerless (lambda (home)
                             ((system-lock system))
                             (dispatch! system home #f)))))

    (define (parse-options options)
      (cond ((null? options) '())
            ((not (memq (car options) '(queue locks time-slice order)))
             (error "run-threads: expected queue, locks, time-slice or order, got" (car options)))
            ((null? (cdr options)) (error "run-threads: no value for" (car options)))
            (else (cons (cons (car options) (cadr options)) (parse-options (cddr options))))))

    (define (configure options)
      (define (option name default kind? description)
        (let ((value (cond ((assq name options) => cdr) (else default))))
          (expect 'run-threads kind? description value)
          value))
      (define (cycles? value)
        (and (exact-integer? value) (>= value 0)))
      (define (order? value)
        (memq value '(caller-first kambayashi)))
      (let-values (((put take) ((option 'queue fifo-queue procedure? "a queue such as fifo-queue")))
                   ((size lock unlock)
                    ((option 'locks multiprocessor procedure? "locks such as multiprocessor"))))
        (unless (and (exact-integer? size) (<= 1 size (ce-count)))
          (error "run-threads: the locks must be for 1 to (ce-count) processors, not" size))
        (make-system put take lock unlock (option 'time-slice 0 cycles? "a number of cycles")
                     (option 'order 'caller-first order? "caller-first or kambayashi")
                     size (make-roster) 0 '() '() #f)))

    (define (describe-wait thread)
      (list (thread-number thread)
            (if (> (thread-holds thread) 0) 'suspended (thread-state thread))))

    ;; Once no thread can run, raises an error that nobody has been told of, or else a deadlock.
    (define (conclude system deadlock-message)
      (%order 'acquire)
      (let* ((stuck (roster->list (system-threads system)))
             (waits (map describe-wait stuck)))
        ;; Killing the deadlocked threads releases their mutexes, which may be used again.
        (for-each kill! stuck)
        (cond ((pair? (system-failures system)) (%reraise (last (system-failures system))))
              ((pair? stuck) (apply error deadlock-message waits)))))

    (define (run-threads thunk . options)
      (expect 'run-threads procedure? "a procedure" thunk)
      (let* ((system (configure (parse-options options)))
             (main (add-thread! system thunk 0 #f abort!)))
        (ready! main)
        (pmapcar (lambda (ce) (run-dispatcher system ce)) (iota (system-size system)))
        (conclude system "run-threads: deadlock, every thread waits:")
        (thread-outcome main)))

    ;;; The top level.

    (define top-level #f)

    ;; After an error the REPL leaves the old thread wherever it was, so a new system is begun.
    (define (top-level-thread who)
      (unless (%main-process?)
        (error who "called outside a thread of run-threads"))
      (unless (and top-level (eq? (thread-state top-level) 'running))
        (let* ((system (configure `((locks . ,uniprocessor) (order . kambayashi))))
               (self (enrol-thread! system 0 #f)))
          (%order 'become-thread self)
          (set-thread-state! self 'running)
          (set-thread-home! self (touch (future (top-level-home system))))
          (set! top-level self)))
      top-level)

    ;; This is called in a process of its own, which has an empty stack and no dynamic state.
    (define (top-level-home system)
      (%enter-critical)
      (let ((next (%capture-ownerless values)))
        (when (procedure? next)
          (next)
          (conclude system "deadlock, every thread waits:")
          (exit))
        (%leave-critical)
        next))

    ;; Togawa's threads are preempted. The program may have set a timer of its own for that.
    (define (time-top-level self)
      (when (and top-level (eq? (thread-system self) (thread-system top-level)) (not (%timer?)))
        (%set-timer! (tick-cycles) preempt)))))
