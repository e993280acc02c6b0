;;; User-level threads from continuations, after Kambayashi. See docs/libraries.md.

(define-library (paisim threads)
  (import (paisim threads queues) (paisim threads dispatcher) (paisim threads mutexes))
  (export run-threads fork jfork join yield thread-id
          fifo-queue lifo-queue priority-queue uniprocessor multiprocessor
          make-mutex mutex? acquire try-acquire release with-mutex
          make-condition condition-mutex await notify broadcast
          make-ref ref-mutex ref-get ref-set!
          (rename call/sc call/cc) (rename call/sc call-with-current-continuation))
  (begin
    (define (start who thunk options on-failure)
      (let* ((self (running-thread who))
             (priority (if (pair? options) (car options) (thread-priority self))))
        (expect who procedure? "a procedure" thunk)
        (expect who real? "a number as the priority" priority)
        (locked-apart self (fork-thread! self thunk priority on-failure))))

    (define (fork thunk . priority)
      (start 'fork thunk priority abort!)
      (void))

    (define-record-type thread (make-ticket thread) ticket? (thread ticket-thread))

    (define (jfork thunk . priority)
      (make-ticket (start 'jfork thunk priority (lambda (thread failure) #f))))

    (define (join ticket)
      (expect 'join ticket? "a thread from jfork" ticket)
      (await-outcome (ticket-thread ticket)))

    (define (thread-id)
      (thread-number (running-thread 'thread-id)))))
