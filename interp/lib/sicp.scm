;;; What the programs of Abelson and Sussman's "Structure and Interpretation of Computer Programs"
;;; take for granted, above all in its section 3.4. A first line of `#lang sicp` imports this.

(define-library (sicp)
  (import (paisim expect) (rename (only (paisim) test-and-set! clear!)
                                  (test-and-set! set-flag!) (clear! clear-flag!)))
  (export parallel-execute make-serializer make-mutex test-and-set! clear!
          true false nil inc dec identity
          cons-stream stream-car stream-cdr stream-pair? stream-null? the-empty-stream)
  (begin
    (define true #t)
    (define false #f)
    (define nil '())
    (define (inc x) (+ x 1))
    (define (dec x) (- x 1))
    (define (identity x) x)

    (define the-empty-stream '())
    (define (stream-null? stream) (null? stream))
    (define (stream-pair? x) (and (pair? x) (promise? (cdr x))))
    (define (stream-car stream)
      (expect 'stream-car stream-pair? "a stream that is not empty" stream)
      (car stream))
    (define (stream-cdr stream)
      (expect 'stream-cdr stream-pair? "a stream that is not empty" stream)
      (force (cdr stream)))

    (define (parallel-execute . thunks)
      (for-each (lambda (thunk) (expect 'parallel-execute procedure? "a procedure" thunk)) thunks)
      (%execute-all thunks)
      (void))

    ;; A cell is a list of one element. A flag will do too, as it does without this library.
    (define (test-and-set! cell)
      (if (pair? cell) (%test-and-set-cell! cell) (set-flag! cell)))
    (define (clear! cell)
      (if (pair? cell) (%clear-cell! cell) (clear-flag! cell)))

    ;; The book's mutexes spin. In an ordinary run these make a process wait instead, which gives the
    ;; same outcomes, frees its CE, and lets a deadlock be reported. Under `explore` each process has
    ;; a CE and endless spinning is found too. There they spin, which takes far fewer steps.
    (define (make-serializer)
      (let ((serialize (if (%follows-schedule?)
                           (make-spinning-serializer)
                           (make-waiting-serializer))))
        (lambda (procedure)
          (expect 'serializer procedure? "a procedure" procedure)
          (serialize procedure))))

    (define (make-waiting-serializer)
      (let ((serially (exlambda (procedure arguments) (apply procedure arguments))))
        (lambda (procedure)
          (lambda arguments (serially procedure arguments)))))

    (define (make-spinning-serializer)
      (let ((held (make-flag)))
        (lambda (procedure)
          (lambda arguments
            (dynamic-wind (lambda () (spin-for held))
                          (lambda () (apply procedure arguments))
                          (lambda () (clear-flag! held)))))))

    (define (spin-for flag)
      (when (set-flag! flag)
        (spin-for flag)))

    (define (make-mutex)
      (if (%follows-schedule?) (make-spinning-mutex) (make-waiting-mutex)))

    (define (refuse message)
      (error 'mutex "expected acquire or release, but got" message))

    (define (make-spinning-mutex)
      (let ((held (make-flag)))
        (lambda (message)
          (case message
            ((acquire) (spin-for held))
            ((release) (clear-flag! held))
            (else (refuse message))))))

    (define (make-waiting-mutex)
      (let ((held? #f)
            (waiters 0)
            (handed-over (make-cvar)))
        (exlambda (message)
          (case message
            ((acquire) (when held?
                         (set! waiters (+ waiters 1))
                         (wait handed-over))
                       (set! held? #t))
            ((release) (when (> waiters 0)
                         (set! waiters (- waiters 1))
                         (signal handed-over #t))
                       (set! held? #f))
            (else (refuse message))))))))
