;; Saito, section 4.3: several processes of one processor ask for the lock at once, and each gets
;; its own answers. A holder waits for a future, so that its neighbours run meanwhile.
;; out: ((democratic #t) (tyrannic #t) (linear #t) (tree #t) (hardware #t))
;; min-ces: 2
;; native: no
;; stress: no
(import (paisim organisations))
(define (excludes? kind)
  (define total 0)
  (define (body acquire! release! barrier)
    (define (add)
      (acquire!)
      (let ((old total))
        (compute 20000)
        (unless (eq? kind 'hardware)
          (touch (future #t)))
        (set! total (+ old 1)))
      (release!))
    (when (< (current-ce) 3)
      (par (add) (add) (add))
      (let ((other (future (add))))
        (add)
        (touch other))))
  (run-organisation kind body)
  (list kind (= total (* 5 (min 3 (ce-count))))))
(write (map excludes? '(democratic tyrannic linear tree hardware)))
(newline)
