;;; Threads and the dispatcher as Togawa's programs see them: closures that answer messages.

(define-library (paisim threads handles)
  (import (paisim threads queues) (paisim threads dispatcher))
  (export perform handle! current-thread the-dispatcher make-ready dispatch make-queue-object)
  (begin
    ;; The message that a handle answers with its thread. It is a fresh list, so no program can
    ;; send it.
    (define private (list 'private))

    ;; Calls (action self) with the lock held.
    (define (perform who action)
      (let ((self (running-thread who)))
        (locked self (action self) (void))))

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
          (else (if (eq? message private)
                    thread
                    (error "a thread does not understand" message))))))

    (define (handle! thread)
      (unless (thread-handle thread)
        (set-thread-handle! thread (make-handle thread)))
      (thread-handle thread))

    (define (current-thread)
      (let ((self (running-thread 'current-thread)))
        (or (thread-handle self) (locked-apart self (handle! self)))))

    (define specimen (make-handle #f))

    ;; A program may also name a thread by an object of its own. Gives #f if no thread has the name.
    (define (thread-named! self name)
      (if (%same-lambda? name specimen)
          (name private)
          (and name (find (lambda (thread) (eq? (thread-handle thread) name)) (live-threads! self)))))

    (define (make-ready entry)
      (let ((self (running-thread 'make-ready))
            (next (if (pair? entry) (cdr entry) entry)))
        (expect 'make-ready procedure? "a continuation, alone or paired with its thread" next)
        (locked self
          (let ((thread (if (pair? entry) (thread-named! self (car entry)) self)))
            (if thread
                (offer! self thread next)
                (set-thread-handle! (start-thread! self (lambda () (next #f)) (thread-priority self)
                                                   (thread-adopter self) abort!)
                                    (car entry))))
          (void))))

    ;; The continuation is invoked from where its thread stopped, so no dynamic-wind thunk runs.
    (define (dispatch)
      (let ((self (running-thread 'dispatch)))
        ((locked self (await-offer! self)) #f)
        (locked self (kill! self))))

    (define (the-dispatcher message)
      (case message
        ((make-ready) make-ready)
        ((current-thread) (current-thread))
        ((dispatch) (dispatch))
        (else (error "the dispatcher does not understand" message))))

    (define (make-queue-object)
      (let ((queue (make-queue)))
        (lambda (message)
          (case message
            ((enq) (lambda (item) (enqueue! queue item)))
            ((deq) (dequeue! queue))
            (else (error "a queue does not understand" message))))))))
