;; races: no
;; A future that a body makes can enter the same closure only after that body.
(define late 0)
(define exclusively (exlambda (thunk) (thunk)))
(touch (car (exclusively (lambda ()
                           (let ((reader (future (begin (exclusively list) late))))
                             (set! late 1)
                             (list reader))))))
