;;; Tasks, threads and monitors as closures that answer messages, after Togawa and others. See
;;; docs/libraries.md.
;;;
;;; A task lists every thread of its whole subtree, because each new thread is adopted by its task
;;; and by all the ancestors. So exit and suspend just walk that list. The dispatcher's lock guards
;;; all this state, and a procedure whose name ends in ! must be called with that lock held.

(define-library (paisim tasks)
  (import (paisim threads queues) (paisim threads dispatcher) (paisim threads mutexes))
  (export run-threads yield make-task current-thread make-monitor
          fifo-queue lifo-queue priority-queue uniprocessor multiprocessor
          (rename call/sc call/cc) (rename call/sc call-with-current-continuation))
  (begin
    ;; Calls (action self) with the lock held.
    (define (perform who action)
      (let ((self (running-thread who)))
        (locked self (action self) (void))))

    ;;; Threads.

    ;; The closure by which a program controls a thread.
    (define (make-handle thread)
      (define suspended? #f)
      (define data '())
      (define (suspend! self)
        (unless suspended?
          (set! suspended? #t)
          (hold! thread))
        (await-stop! self thread))
      (define (resume! self)
        (when suspended?
          (set! suspended? #f)
          (unhold! thread)))
      (define (stop! self)
        (kill! thread)
        (await-stop! self thread))
      (define (state)
        (let ((state (thread-state thread)))
          (cond ((memq state '(ended running)) state)
                ((> (thread-holds thread) 0) 'suspended)
                ((eq? state 'ready) state)
                (else 'blocked))))
      (define (get key . default)
        (cond ((assv key data) => cdr)
              (else (and (pair? default) (car default)))))
      (define (put key value)
        (perform 'put! (lambda (self)
                         (let ((entry (assv key data)))
                           (if entry
                               (set-cdr! entry value)
                               (set! data (cons (cons key value) data)))))))
      (lambda (message)
        (case message
          ((id) (thread-number thread))
          ((state) (let ((self (running-thread 'state))) (locked self (state))))
          ((suspend) (perform 'suspend suspend!))
          ((resume) (perform 'resume resume!))
          ((kill) (perform 'kill stop!))
          ((result) (await-outcome thread))
          ((get) get)
          ((put!) put)
          (else (error "a thread does not understand" message)))))

    (define (handle! thread)
      (unless (thread-handle thread)
        (set-thread-handle! thread (make-handle thread)))
      (thread-handle thread))

    (define (current-thread)
      (let ((self (running-thread 'current-thread)))
        (or (thread-handle self) (locked self (handle! self)))))

    ;;; Tasks.

    ;; A private message, which a daughter task sends to get her mother's `kin` procedures. It is a
    ;; fresh list, so no program can send it.
    (define kinship (list 'kinship))

    (define-record-type kin (make-kin adopt enrol) kin?
      (adopt kin-adopt)  ; Makes a thread one of this task's and its ancestors'.
      (enrol kin-enrol)) ; Takes what ends a daughter, and gives her entry in the roster.

    (define (kin-of mother)
      (let ((kin (and (procedure? mother) (mother kinship))))
        (unless (kin? kin)
          (error "make-task: expected a task or #f, got" mother))
        kin))

    (define (make-task mother)
      (define to-mother (and mother (kin-of mother)))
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

      (define (enrol! end-daughter!)
        (when exited?
          (end-daughter! #f))
        (and (not exited?) (roster-add! daughters end-daughter!)))

      (define (end! result)
        (unless exited?
          (set! exited? #t)
          (set! outcome result)
          (when entry
            (roster-remove! entry))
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
          (locked self
            (handle! (start-thread! self thunk priority adopt!
                                    (lambda (thread failure) (end! failure)))))))

      (when to-mother
        (perform 'make-task (lambda (self) (set! entry ((kin-enrol to-mother) end!)))))
      (lambda (message)
        (case message
          ((make-thread) make-thread)
          ((exit) exit)
          ((result) (result))
          ((suspend) (perform 'suspend suspend!))
          ((resume) (perform 'resume resume!))
          (else (if (eq? message kinship)
                    (make-kin adopt! enrol!)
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
          ((lock) (lambda () (acquire mutex)))
          ((unlock) (lambda () (release mutex)))
          ((enter) (lambda (thunk) (with-mutex mutex thunk)))
          ((make-condition) (lambda () (condition-closure (make-condition mutex))))
          (else (error "a monitor does not understand" message)))))))
