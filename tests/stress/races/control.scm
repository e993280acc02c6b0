;; out: survived
(include "race.inc")

(define-record-type box (make-box content) box? (content content set-content!))
(define shared (make-box 0))
(define promise (delay 0))
(define setting (make-parameter 0))
(define saved #f)
(define (chain n) (if (= n 0) (delay (anything)) (delay-force (chain (- n 1)))))
(define (deep n thunk) (if (= n 0) (thunk) (list (deep (- n 1) thunk))))

;; The continuation may be another process's, so each racer is a process that nobody waits for.
(define (detached thunk) (if (= 0 (pick 10)) (spawn (guard (problem (#t #f)) (thunk)))))

(race (lambda () (set-content! shared (anything)) (shown write shared) (+ 1 (content shared)))
      (lambda () (force promise) (set! promise (chain 9)) (force promise))
      (lambda () (parameterize ((setting (anything))) (future (setting))))
      (lambda () (detached (lambda () (deep 30 (lambda () (call/cc (lambda (k) (set! saved k))))))))
      (lambda () (detached (lambda () (saved (anything)))))
      (lambda () (par-or (force promise) (anything) (content shared))))
