;; Callers enter a closure in the order in which they came, and a killed one loses its place.
;; Only the clock says that a caller has reached the queue.
;; native: no
;; kernel: yes
;; out: (0 1 3 4)
(load "latches.inc")
(define gate (make-latch))
(define entered '())
(define enter (exlambda (id) (pass gate) (set! entered (cons id entered))))
(define callers
  (let call ((id 0))
    (if (= id 5)
        '()
        (let ((caller (if (= id 2) (par-or (enter id) (begin (linger) #t)) (future (enter id)))))
          (linger)
          (cons caller (call (+ id 1)))))))
(open! gate)
(for-each touch callers)
(apply show (reverse entered))
