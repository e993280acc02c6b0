;; signal leaves the closure with a value and hands it straight to one waiter.
;; kernel: yes
;; out: (1 2 3 4 5 6)
(define filled (make-cvar))
(define emptied (make-cvar))
(define slot #f)
(define buffer
  (exlambda (item)
    (cond (item (if slot (wait emptied))
                (set! slot item)
                (signal filled 'stored)
                (error "signal does not return"))
          (else (if (not slot) (wait filled))
                (let ((taken slot)) (set! slot #f) (signal emptied taken))))))
(spawn (for-each buffer '(1 2 3 4 5 6)))
(define (take n) (if (zero? n) '() (let ((x (buffer #f))) (cons x (take (- n 1))))))
(display (take 6)) (newline)
