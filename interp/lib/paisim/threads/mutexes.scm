;;; Mutexes, conditions and guarded references. A mutex passes straight to its longest waiter, and
;;; a thread that ends, or is killed, gives up those that it holds.

(define-library (paisim threads mutexes)
  (import (paisim threads queues) (paisim threads dispatcher))
  (export make-mutex mutex? acquire try-acquire release with-mutex
          make-condition condition-mutex await notify broadcast
          make-ref ref-mutex ref-get ref-set!)
  (begin
    (define-record-type mutex (new-mutex owner waiters cleanup) mutex?
      (owner mutex-owner set-mutex-owner!)
      (waiters mutex-waiters)
      (cleanup mutex-cleanup))

    (define (make-mutex)
      (letrec ((mutex (new-mutex #f (make-queue) (lambda () (pass-on! mutex)))))
        mutex))

    (define (give! mutex thread)
      (set-mutex-owner! mutex thread)
      (when thread
        (on-end! thread (mutex-cleanup mutex))))

    (define (pass-on! mutex)
      (give! mutex (wake-one! (mutex-waiters mutex))))

    (define (acquire! self mutex)
      (if (mutex-owner mutex)
          (block! self (mutex-waiters mutex) 'acquire)
          (give! mutex self)))

    (define (release! self mutex)
      (cancel-on-end! self (mutex-cleanup mutex))
      (pass-on! mutex))

    ;; Checks the argument, and returns the running thread.
    (define (user who mutex)
      (expect who mutex? "a mutex" mutex)
      (running-thread who))

    ;; The same, and checks that the thread holds the mutex. This needs no lock, because no other
    ;; thread can change whether a running thread is the owner.
    (define (holder who mutex)
      (let ((self (user who mutex)))
        (unless (eq? (mutex-owner mutex) self)
          (error who "this thread does not hold the mutex"))
        self))

    (define (acquire mutex)
      (let ((self (user 'acquire mutex)))
        (when (eq? (mutex-owner mutex) self)
          (error "acquire: this thread already holds the mutex"))
        (locked self (acquire! self mutex) (void))))

    (define (try-acquire mutex)
      (let ((self (user 'try-acquire mutex)))
        (locked self
          (and (not (mutex-owner mutex))
               (begin (give! mutex self) #t)))))

    (define (release mutex)
      (let ((self (holder 'release mutex)))
        (locked self (release! self mutex) (void))))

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
      (let* ((mutex (condition-mutex condition))
             (self (holder 'await mutex)))
        (define (sleep)
          (locked self
            (release! self mutex)
            (block! self (condition-waiters condition) 'await)
            (acquire! self mutex)
            (void)))
        (if (null? test)
            (sleep)
            (do () (((car test))) (sleep)))))

    (define (wake who wake! condition)
      (expect who condition? "a condition" condition)
      (let ((self (running-thread who)))
        (locked self (wake! (condition-waiters condition)) (void))))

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
      (holder 'ref-get (ref-mutex ref))
      (ref-value ref))

    (define (ref-set! ref value)
      (expect 'ref-set! ref? "a reference" ref)
      (holder 'ref-set! (ref-mutex ref))
      (set-ref-value! ref value))))
