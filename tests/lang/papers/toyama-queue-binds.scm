;; Toyama and others, 3.2.1: no other CE ever runs a queued future, whatever stops it meanwhile.
;; options: --set scheduler.placement=queue
;; min-ces: 3
;; out: (2 2 2 2 2 2 2)
;; out: 2
(include "../parallel/latches.inc")

(define (ce-after stop)
  (touch (future (begin (stop) (current-ce)) :on 2)))

(display (map ce-after
              (list (lambda () (touch (future (compute 50000) :on 1)))
                    (lambda () (future (compute 50000)))
                    (lambda () (par (compute 50000) (compute 90000)))
                    (lambda () (par-or (compute 50000) (compute 90000)))
                    (lambda () ((exlambda () (compute 50000))))
                    (lambda () (call/cc (lambda (k) (spawn (k #f)) (suspend))))
                    (lambda () (pmapcar compute (make-list 9 20000)) (compute 50000)))))
(newline)

;; Its maker is killed while CE 2 is busy, which under `descendants` shelves the future.
(move 0)
(define released (make-flag))
(test-and-set! released)
(future (let spin () (when (test-and-set! released) (spin))) :on 2)
(define made (make-latch))
(define orphan #f)
(par-or (begin (move 1) (set! orphan (future (current-ce) :on 2)) (open! made) (suspend))
        (begin (move 0) (pass made)))
(clear! released)
(display (touch orphan))
(newline)
