;;; Tasks, threads and monitors as closures that answer messages, after Togawa and others. See
;;; docs/libraries.md.
;;;
;;; A task lists every thread of its whole subtree, because each new thread is adopted by its task
;;; and by all the ancestors. So exit and suspend just walk that list. The dispatcher's lock guards
;;; all this state, and a procedure whose name ends in ! must be called with that lock held.

(define-library (paisim tasks)
  (import (paisim threads queues) (paisim threads dispatcher) (paisim threads mutexes)
          (paisim threads handles))
  (export run-threads yield make-task current-thread make-monitor make-mutex
          the-dispatcher make-ready dispatch (rename make-queue-object make-queue)
          fifo-queue lifo-queue priority-queue uniprocessor multiprocessor
          (rename call/sc call/cc) (rename call/sc call-with-current-continuation))
  (begin
    ;;; Tasks.

    ;; A private message, which one task sends to get another's `kin` procedures. It is a fresh
    ;; list, so no program can send it.
    (define kinship (list 'kinship))

    (define-record-type kin (make-kin adopt disown enrol mother set-mother) kin?
      (adopt kin-adopt)            ; Makes a thread one of this task's and its ancestors'.
      (disown kin-disown)          ; Undoes that.
      (enrol kin-enrol)            ; Takes what ends a daughter, and gives her entry in the roster.
      (mother kin-mother)          ; Gives the mother's kin, or #f.
      (set-mother kin-set-mother))

    (define (kin-of task complaint)
      (let ((kin (and (procedure? task) (task kinship))))
        (unless (kin? kin)
          (error complaint task))
        kin))

    (define (within? kin ancestor)
      (and kin (or (eq? kin ancestor) (within? ((kin-mother kin)) ancestor))))

    ;; Gives the closure through which the daughter makes requests of her mother.
    (define (add-daughter mother task)
      (define daughter (kin-of task "make-daughter: expected a task, got"))
      (define self (running-thread 'make-daughter))
      (define (hers?)
        (eq? ((kin-mother daughter)) mother))
      (define (join!)
        (unless (or ((kin-mother daughter)) (within? mother daughter))
          ((kin-set-mother daughter) mother))
        (hers?))
      (define (detach! self)
        (when (hers?)
          ((kin-set-mother daughter) #f)))
      (unless (locked self (join!))
        (error "make-daughter: the task has another mother, or would be her own ancestor"))
      (lambda (message)
        (case message
          ((detach) (perform 'detach detach!))
          (else (error "a task's mother does not understand" message)))))

    (define (make-task mother)
      (define to-mother #f)
      (define entry #f)
      (define threads (make-roster)) ; Those of the whole subtree.
      (define daughters (make-roster))
      (define waiters (make-queue))
      (define started? #f)
      (define suspended? #f)
      (define exited? #f)
      (define outcome #f)

      (define (finished?)
        (and (or started? exited?) (roster-empty? threads)))

      (define (announce!)
        (when (finished?)
          (wake-all! waiters)))

      (define (adopt! thread)
        (if exited?
            (kill! thread)
            (let ((place (roster-add! threads thread)))
              (set! started? #t)
              (on-end! thread (lambda () (roster-remove! place) (announce!)))
              (when suspended?
                (hold! thread))
              (when to-mother
                ((kin-adopt to-mother) thread)))))

      (define (disown! thread)
        (when (roster-delete! threads thread)
          (when suspended?
            (unhold! thread))
          (announce!)
          (when to-mother
            ((kin-disown to-mother) thread))))

      (define (set-mother! new)
        (when to-mother
          (for-each (kin-disown to-mother) (roster->list threads)))
        (leave-daughters!)
        (set! to-mother new)
        (when (and new (not exited?))
          (set! entry ((kin-enrol new) end!))
          (for-each (kin-adopt new) (roster->list threads))))

      (define (leave-daughters!)
        (when entry
          (roster-remove! entry)
          (set! entry #f)))

      (define (enrol! end-daughter!)
        (when exited?
          (end-daughter! #f))
        (and (not exited?) (roster-add! daughters end-daughter!)))

      (define (end! result)
        (unless exited?
          (set! exited? #t)
          (set! outcome result)
          (leave-daughters!)
          (for-each (lambda (end-daughter!) (end-daughter! #f)) (roster->list daughters))
          (for-each kill! (roster->list threads))
          (announce!)))

      (define (await-stops! self)
        (for-each (lambda (thread) (await-stop! self thread)) (roster->list threads)))

      (define (exit value)
        (perform 'exit (lambda (self) (end! value) (await-stops! self))))

      (define (suspend! self)
        (unless suspended?
          (set! suspended? #t)
          (for-each hold! (roster->list threads)))
        (await-stops! self))

      (define (resume! self)
        (when suspended?
          (set! suspended? #f)
          (for-each unhold! (roster->list threads))))

      (define (result)
        (let ((self (running-thread 'result)))
          (%outcome (locked self
                      (do () ((finished?)) (block! self waiters 'result))
                      (claim! self outcome)))))

      (define (make-thread thunk . options)
        (let* ((self (running-thread 'make-thread))
               (priority (if (pair? options) (car options) (thread-priority self))))
          (expect 'make-thread procedure? "a procedure" thunk)
          (expect 'make-thread real? "a number as the priority" priority)
          (time-top-level self)
          (locked-apart self
            (handle! (start-thread! self thunk priority adopt!
                                    (lambda (thread failure) (end! failure)))))))

      (define kin (make-kin adopt! disown! enrol! (lambda () to-mother) set-mother!))

      (when mother
        (let ((new (kin-of mother "make-task: expected a task or #f, got")))
          (perform 'make-task (lambda (self) (set-mother! new)))))
      (lambda (message)
        (case message
          ((make-thread) make-thread)
          ((make-daughter) (lambda (daughter) (add-daughter kin daughter)))
          ((exit) exit)
          ((result) (result))
          ((suspend) (perform 'suspend suspend!))
          ((resume) (perform 'resume resume!))
          (else (if (eq? message kinship)
                    kin
                    (error "a task does not understand" message))))))

    ;;; Monitors.

    (define (make-monitor)
      (define mutex (make-mutex))
      (define (condition-closure condition)
        (lambda (message)
          (case message
            ((wait) (lambda test (apply await condition test)))
            ((signal) (lambda () (notify condition)))
            ((broadcast) (lambda () (broadcast condition)))
            (else (error "a condition does not understand" message)))))
      (lambda (message)
        (case message
          ((lock unlock) (mutex message))
          ((enter) (lambda (thunk) (dynamic-wind (mutex 'lock) thunk (mutex 'unlock))))
          ((make-condition) (lambda () (condition-closure (make-condition mutex))))
          (else (error "a monitor does not understand" message)))))))
