;; races: yes
;; The dispatcher's own lock, which `yield` takes, orders nothing.
(import (scheme base) (paisim threads))
(define total 0)
(define (add!)
  (yield)
  (set! total (+ total 1)) ; here
  (yield))
(run-threads (lambda () (for-each join (list (jfork add!) (jfork add!)))))
