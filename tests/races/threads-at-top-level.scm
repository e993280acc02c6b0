;; races: yes
(import (scheme base) (paisim threads))
(define guarded 0)
(define bare 0)
(define mutex (make-mutex))
(define (add!)
  (with-mutex mutex (lambda () (set! guarded (+ guarded 1))))
  (set! bare (+ bare 1))) ; here
(for-each join (list (jfork add!) (jfork add!)))
(set! bare guarded)
