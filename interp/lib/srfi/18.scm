;;; SRFI 18. A thread is a process of the kernel; see interp/process/threads.h. This file adds
;;; optional arguments, time objects and exceptions to the primitives.

(define-library (srfi 18)
  (import (paisim expect))
  (export make-thread thread-sleep! thread-terminate! thread-join!
          mutex-lock! mutex-unlock! current-time time? time->seconds seconds->time
          current-exception-handler with-exception-handler (rename raise-continuable raise)
          join-timeout-exception? abandoned-mutex-exception? terminated-thread-exception?
          uncaught-exception? uncaught-exception-reason
          (rename call/sc call/cc) (rename call/sc call-with-current-continuation)
          (rename %current-thread current-thread)
          (rename %thread? thread?)
          (rename %thread-name thread-name)
          (rename %thread-specific thread-specific)
          (rename %thread-specific-set! thread-specific-set!)
          (rename %thread-start! thread-start!)
          (rename %thread-yield! thread-yield!)
          (rename %make-mutex make-mutex)
          (rename %mutex? mutex?)
          (rename %mutex-name mutex-name)
          (rename %mutex-specific mutex-specific)
          (rename %mutex-specific-set! mutex-specific-set!)
          (rename %mutex-state mutex-state)
          (rename %make-condition-variable make-condition-variable)
          (rename %condition-variable? condition-variable?)
          (rename %condition-variable-name condition-variable-name)
          (rename %condition-variable-specific condition-variable-specific)
          (rename %condition-variable-specific-set! condition-variable-specific-set!)
          (rename %condition-variable-signal! condition-variable-signal!)
          (rename %condition-variable-broadcast! condition-variable-broadcast!))
  (begin
    ;;; Time.

    (define-record-type time (make-time seconds) time? (seconds time-seconds))

    (define (current-time)
      (make-time (current-second)))

    (define (time->seconds time)
      (expect 'time->seconds time? "a time" time)
      (time-seconds time))

    (define (seconds? x)
      (and (real? x) (not (nan? x))))

    (define (seconds->time seconds)
      (expect 'seconds->time seconds? "a real number" seconds)
      (make-time seconds))

    ;; The cycle at which a timeout is reached, or #f for never.
    (define (deadline who timeout)
      (cond ((not timeout) #f)
            ((time? timeout) (cycle-after 0 (time-seconds timeout)))
            ((seconds? timeout) (cycle-after (clock) timeout))
            (else (error who "expected a time, a number of seconds or #f, but got" timeout))))

    ;; No run lasts for 1e18 cycles.
    (define (cycle-after start seconds)
      (let ((cycles (/ seconds (%cycle-seconds))))
        (cond ((<= cycles 0) 0)
              ((< cycles 1e18) (+ start (exact (ceiling cycles))))
              (else #f))))

    ;;; Exceptions. Each is an error object, so that one that nobody handles explains itself. Its
    ;;; kind is told by the identity of its message.

    (define join-timeout "thread-join!: the timeout was reached before the thread ended")
    (define abandoned-mutex "mutex-lock!: the mutex was abandoned by a thread that has ended")
    (define terminated-thread "thread-join!: the thread was terminated")
    (define uncaught "thread-join!: the thread ended with an uncaught exception:")

    (define (raise-kind message . irritants)
      (raise-continuable (%make-error message irritants)))

    (define (of-kind? message x)
      (and (error-object? x) (eq? (error-object-message x) message)))

    (define (join-timeout-exception? x) (of-kind? join-timeout x))
    (define (abandoned-mutex-exception? x) (of-kind? abandoned-mutex x))
    (define (terminated-thread-exception? x) (of-kind? terminated-thread x))
    (define (uncaught-exception? x) (of-kind? uncaught x))

    (define (uncaught-exception-reason exception)
      (expect 'uncaught-exception-reason uncaught-exception? "an uncaught exception" exception)
      (car (error-object-irritants exception)))

    (define (current-exception-handler)
      (let ((handlers (%handlers)))
        (if (pair? handlers) (car handlers) unhandled)))

    (define (unhandled payload)
      (%call-handler payload '()))

    ;; It ends the thread at once, with no dynamic-wind thunks.
    (define (initial-handler payload)
      (%fail (%failure payload)))

    ;;; Threads.

    (define make-thread
      (case-lambda
        ((thunk) (make-thread thunk #f))
        ((thunk name)
         (expect 'make-thread procedure? "a procedure" thunk)
         (let ((parameters (%parameters)))
           (%make-thread (lambda ()
                           (%parameters parameters)
                           (%handlers (list initial-handler))
                           (thunk))
                         name)))))

    (define (thread-sleep! timeout)
      (expect 'thread-sleep! values "a time or a number of seconds" timeout)
      (%thread-sleep! (deadline 'thread-sleep! timeout))
      (void))

    (define (thread-terminate! thread)
      (when (eq? (%thread-terminate! thread) 'primordial)
        (emergency-exit)))

    (define thread-join!
      (case-lambda
        ((thread) (result-of (%thread-join! thread #f)))
        ((thread timeout) (result-of (%thread-join! thread (deadline 'thread-join! timeout))))
        ((thread timeout default)
         (let ((outcome (%thread-join! thread (deadline 'thread-join! timeout))))
           (if outcome (result-of outcome) default)))))

    (define (result-of outcome)
      (cond ((pair? outcome) (car outcome))
            ((not outcome) (raise-kind join-timeout))
            ((%failure? outcome) (raise-kind uncaught (%adopt-failure outcome)))
            (else (raise-kind terminated-thread))))

    ;;; Mutexes.

    (define mutex-lock!
      (case-lambda
        ((mutex) (locked? (%mutex-lock! mutex #f)))
        ((mutex timeout) (locked? (%mutex-lock! mutex (deadline 'mutex-lock! timeout))))
        ((mutex timeout owner)
         (locked? (%mutex-lock! mutex (deadline 'mutex-lock! timeout) owner)))))

    (define (locked? result)
      (if (boolean? result) result (raise-kind abandoned-mutex)))

    (define mutex-unlock!
      (case-lambda
        ((mutex) (%mutex-unlock! mutex))
        ((mutex condition) (%mutex-unlock! mutex condition #f))
        ((mutex condition timeout)
         (%mutex-unlock! mutex condition (deadline 'mutex-unlock! timeout)))))))
