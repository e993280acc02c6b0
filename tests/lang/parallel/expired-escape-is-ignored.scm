;; From another process an expired escape does nothing: the owner keeps waiting for its future.
;; out: 5
(define stale (call/ep (lambda (out) out)))
(display (touch (future (begin (stale 1) (stale 2) 5))))
(newline)
