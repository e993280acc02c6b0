;; A mutex in the manner of Togawa's section 4.2. It takes the mutex when that is free, and unlock
;; always frees it, as his text says.
(define (make-own-mutex)
  (let ((held? #f)
        (waiters (make-queue)))
    (define (lock)
      (critical
       (cond ((not held?) (set! held? #t))
             (else (call/cc (lambda (k)
                              ((waiters 'enq) (cons (the-dispatcher 'current-thread) k))
                              (the-dispatcher 'dispatch)))
                   (lock)))))
    (define (unlock)
      (critical
       (let ((waiter (waiters 'deq)))
         (when waiter
           (make-ready waiter))
         (set! held? #f))))
    (lambda (message)
      (case message
        ((lock) lock)
        ((unlock) unlock)))))

;; Three threads add to a total. Each waits inside the mutex until it has been preempted.
(define (total-under mutex start)
  (define total 0)
  (define done (make-vector 3 #f))
  (define turns 0)
  (define (await-preemption)
    (let ((seen turns))
      (do () ((> turns seen)))))
  (define (add n)
    (await-preemption) ; So that no thread is started from inside lock's critical region.
    (do ((i 0 (+ i 1))) ((= i 2))
      ((mutex 'lock))
      (let ((old total))
        (await-preemption)
        (set! total (+ old 1)))
      ((mutex 'unlock)))
    (vector-set! done n #t))
  (for-each (lambda (n) (start (lambda () (add n)))) (iota 3))
  (do () ((equal? done '#(#t #t #t)) total)
    (set! turns (+ turns 1))))
