;; races: no
;; The processes of one CE take this lock without a message.
(import (paisim organisations))
(define (count-under kind)
  (define total 0)
  (define (body acquire! release! barrier)
    (define (add!) (acquire!) (set! total (+ total 1)) (release!))
    (when (< (current-ce) 2)
      (par (add!) (add!))))
  (run-organisation kind body))
(for-each count-under '(democratic tyrannic linear))
