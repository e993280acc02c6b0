;; out: fine
;; options: --ces 1
;; err: a future failed and was never forced:
;; err: never-forced.scm:6:31: uncaught exception: boom
(define (wait-for-it f) (guard (e (#t e)) (touch f)))
(define ignored (future (list (raise 'boom))))
(wait-for-it (future (raise 'seen)))
(display "fine\n")
