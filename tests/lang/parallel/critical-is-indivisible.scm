;; A kill and a redirection wait for the end of a critical region, unless it waits for something.
;; out: (killed whole redirected whole spinning stopped suspended woken)
;; min-ces: 2
(import (paisim interrupts))
(define state 'before)
(define (update)
  (critical (set! state 'torn)
            (compute 1000000)
            (call/cc (lambda (k) (k #f)))
            (set! state 'whole)))
(define (forever) (forever))
(define (await-start) (do () ((not (eq? state 'before)))))
(define (on ce thunk) (move ce) (thunk))
(define (outcome)
  (touch (future (begin (move 1) state))))

(par-or (on 1 (lambda () (update) (forever))) (on 0 await-start))
(define killed (outcome))

(set! state 'before)
(define redirected
  (touch (future (call/cc (lambda (k)
                            (spawn (begin (move 0) (await-start) (k #f)))
                            (move 1)
                            (update)
                            (forever))))))
(set! redirected state)

(set! state 'before)
(define flag (make-flag))
(test-and-set! flag)
(par-or (on 1 (lambda () (critical (set! state 'stopped) (do () ((not (test-and-set! flag)))))))
        (on 0 await-start))
(define spinning (outcome))

(define suspended (critical (call/ep (lambda (k) (spawn (k 'woken)) (compute 500000) (suspend)))))
(write (list 'killed killed 'redirected redirected 'spinning spinning 'suspended suspended))
(newline)
