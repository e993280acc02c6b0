;;; Mutexes, conditions and guarded references. A mutex passes straight to its longest waiter, and
;;; a thread that ends, or is killed, gives up those that it holds.
;;;
;;; Kambayashi passes a mutex to procedures, and Togawa sends it messages. So that one make-mutex
;;; serves both, a mutex is a closure around its state, which is called a lock here.

(define-library (paisim threads mutexes)
  (import (paisim threads queues) (paisim threads dispatcher))
  (export make-mutex mutex? acquire try-acquire release with-mutex
          make-condition condition-mutex await notify broadcast
          make-ref ref-mutex ref-get ref-set!)
  (begin
    (define-record-type lock (new-lock owner waiters cleanup) lock?
      (owner lock-owner set-lock-owner!)
      (waiters lock-waiters)
      (cleanup lock-cleanup))

    ;; The message that a mutex answers with its lock. It is a fresh list, so no program can send it.
    (define private (list 'private))

    (define (make-mutex)
      (define lock (new-lock #f (make-queue) (lambda () (pass-on! lock))))
      (define (mutex message)
        (cond ((eq? message private) lock)
              ((eq? message 'lock) (lambda () (take-in-turn (newcomer 'lock lock) lock)))
              ((eq? message 'unlock) (lambda () (give-up (holder 'unlock lock) lock)))
              (else (error "a mutex does not understand" message))))
      mutex)

    (define specimen (make-mutex))

    (define (mutex? x)
      (%same-lambda? x specimen))

    (define (lock-of who mutex)
      (expect who mutex? "a mutex" mutex)
      (mutex private))

    (define (give! lock thread)
      (%order 'acquire lock)
      (set-lock-owner! lock thread)
      (when thread
        (on-end! thread (lock-cleanup lock))))

    (define (pass-on! lock)
      (%order 'release lock)
      (give! lock (wake-one! (lock-waiters lock))))

    (define (acquire! self lock)
      (if (lock-owner lock)
          (block! self (lock-waiters lock) 'acquire)
          (give! lock self)))

    (define (release! self lock)
      (cancel-on-end! self (lock-cleanup lock))
      (pass-on! lock))

    ;; These two return the running thread, having checked whether it holds the lock. No other
    ;; thread can change whether a running thread is the owner.
    (define (holder who lock)
      (let ((self (running-thread who)))
        (unless (eq? (lock-owner lock) self)
          (error who "this thread does not hold the mutex"))
        self))

    (define (newcomer who lock)
      (let ((self (running-thread who)))
        (when (eq? (lock-owner lock) self)
          (error who "this thread already holds the mutex"))
        self))

    (define (take-in-turn self lock)
      (locked-apart self (acquire! self lock) (void)))

    (define (take-if-free self lock)
      (locked-apart self
        (and (not (lock-owner lock))
             (begin (give! lock self) #t))))

    (define (give-up self lock)
      (locked-apart self (release! self lock) (void)))

    (define (acquire mutex)
      (let* ((lock (lock-of 'acquire mutex))
             (self (newcomer 'acquire lock)))
        (if (in-papers-order? self)
            (do () ((take-if-free self lock)) (yield))
            (take-in-turn self lock))))

    (define (try-acquire mutex)
      (let ((lock (lock-of 'try-acquire mutex)))
        (take-if-free (running-thread 'try-acquire) lock)))

    (define (release mutex)
      (let ((lock (lock-of 'release mutex)))
        (give-up (holder 'release lock) lock)))

    (define (with-mutex mutex thunk)
      (dynamic-wind (lambda () (acquire mutex)) thunk (lambda () (release mutex))))

    (define-record-type condition (new-condition mutex waiters) condition?
      (mutex condition-mutex)
      (waiters condition-waiters))

    (define (make-condition mutex)
      (expect 'make-condition mutex? "a mutex" mutex)
      (new-condition mutex (make-queue)))

    (define (await condition . test)
      (expect 'await condition? "a condition" condition)
      (let* ((lock ((condition-mutex condition) private))
             (self (holder 'await lock)))
        (define (sleep)
          (locked-apart self
            (release! self lock)
            (block! self (condition-waiters condition) 'await)
            (acquire! self lock)
            (void)))
        (if (null? test)
            (sleep)
            (do () (((car test))) (sleep)))))

    (define (wake who wake! condition)
      (expect who condition? "a condition" condition)
      (let ((self (running-thread who)))
        (locked-apart self (wake! (condition-waiters condition)) (void))))

    (define (notify condition)
      (wake 'notify wake-one! condition))

    (define (broadcast condition)
      (wake 'broadcast wake-all! condition))

    (define-record-type ref (new-ref value mutex) ref?
      (value ref-value set-ref-value!)
      (mutex ref-mutex))

    (define (make-ref value mutex)
      (expect 'make-ref mutex? "a mutex" mutex)
      (new-ref value mutex))

    (define (ref-get ref)
      (expect 'ref-get ref? "a reference" ref)
      (holder 'ref-get ((ref-mutex ref) private))
      (ref-value ref))

    (define (ref-set! ref value)
      (expect 'ref-set! ref? "a reference" ref)
      (holder 'ref-set! ((ref-mutex ref) private))
      (set-ref-value! ref value))))
