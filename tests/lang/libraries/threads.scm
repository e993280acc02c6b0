;; Queues, mutexes, conditions, references, dynamic state and errors, on any number of CEs.
;; out: (fifo (1 2 3) lifo (3 2 1) priority (2 3 1) yield (1 2 3 1 2 3))
;; out: (total 40 buffer (0 1 2 3 4) try (#t #f))
;; out: (state (inner (in out) caught 3))
;; out: (errors (joined unjoined forked (0 join) (1 acquire) queue))
;; out: "ref-get: this thread does not hold the mutex"
;; out: "yield: called outside a thread of run-threads"
;; out: "run-threads: expected queue, locks, time-slice or order, got"
;; min-ces: 3
;; stress: no
(import (paisim threads))
(define (show . items) (write items) (newline))
(define (forever) (forever))

(define (order queue rounds)
  (let ((seen '()))
    (define (body) (do ((n 0 (+ n 1))) ((= n rounds)) (set! seen (cons (thread-id) seen)) (yield)))
    (run-threads (lambda () (for-each (lambda (priority) (fork body priority)) '(1 5 5)))
                 'queue queue 'locks uniprocessor)
    (reverse seen)))
(show 'fifo (order fifo-queue 1) 'lifo (order lifo-queue 1) 'priority (order priority-queue 1)
      'yield (order fifo-queue 2))

(define m (make-mutex))
(define total (make-ref 0 m))
(define (add)
  (do ((n 0 (+ n 1))) ((= n 10))
    (with-mutex m (lambda () (let ((old (ref-get total))) (yield) (ref-set! total (+ old 1)))))))
(define (sum)
  (for-each join (map (lambda (n) (jfork add)) (iota 4)))
  (with-mutex m (lambda () (ref-get total))))
(define (buffer)
  (define slot #f)
  (define changed (make-condition m))
  (define (exchange full? new)
    (with-mutex m (lambda ()
                    (await changed (lambda () (eq? full? (number? slot))))
                    (let ((old slot)) (set! slot new) (broadcast changed) old))))
  (fork (lambda () (for-each (lambda (n) (exchange #f n)) (iota 5))))
  (map (lambda (n) (exchange #t #f)) (iota 5)))
(define (try) (list (try-acquire m) (join (jfork (lambda () (try-acquire m))))))
(show 'total (run-threads sum 'time-slice 20000) 'buffer (run-threads buffer) 'try (run-threads try))

(define p (make-parameter 'outer))
(define (state)
  (define winds '())
  (define (wander) (for-each join (map (lambda (n) (jfork yield)) (iota 4))))
  (dynamic-wind (lambda () (set! winds (cons 'in winds)))
                wander
                (lambda () (set! winds (cons 'out winds))))
  (list (parameterize ((p 'inner)) (wander) (join (jfork p)))
        (reverse winds)
        (guard (e (#t e)) (wander) (raise 'caught))
        (call/cc (lambda (k) (wander) (k (+ 1 (future 2)))))))
(show 'state (run-threads state))

(define (raised thunk . options) (guard (e (#t e)) (apply run-threads thunk options) 'nothing))
(define stuck (error-object-irritants
               (raised (lambda () (acquire m) (join (jfork (lambda () (acquire m))))))))
(show 'errors
      `(,(run-threads (lambda () (guard (e (#t e)) (join (jfork (lambda () (raise 'joined)))))))
        ,(raised (lambda () (jfork (lambda () (raise 'unjoined)))))
        ,(raised (lambda () (fork (lambda () (raise 'forked))) (forever)))
        ,@stuck
        ,(raised void 'queue (lambda () (values void (lambda () (raise 'queue)))))))
(for-each (lambda (e) (write (error-object-message e)) (newline))
          (list (raised (lambda () (ref-get total)))
                (raised (lambda () (touch (future (yield)))))
                (raised void 'slice 1)))
(assert (run-threads (lambda () (try-acquire m))))
