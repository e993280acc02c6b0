;; Requests are obeyed first in, first out, so the last one says where the owner ends up.
;; out: third
(display (let ((got (call/cc (lambda (k)
                               (spawn (for-each k '(first second third)))
                               (suspend)))))
           (if (eq? got 'third) got (suspend))))
(newline)
