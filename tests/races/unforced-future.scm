;; races: yes
;; Storing a future does not force it, although under `lazy` it has long returned.
(define (run)
  (let* ((count 0)
         (kept (list (future (begin
                               (set! count 1) ; here
                               'done)))))
    (compute 100000)
    (display count) ; here
    (touch (car kept))
    (display count)))
(run)
