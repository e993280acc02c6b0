;; kernel: yes
;; out: 200
(define total 0)
(define (dawdle n) (if (> n 0) (dawdle (- n 1))))
(define add! (exlambda (n) (let ((old total)) (dawdle 3) (set! total (+ old n)))))
(define (worker n) (when (> n 0) (add! 1) (worker (- n 1))))
(par (worker 50) (worker 50) (worker 50) (worker 50))
(display total) (newline)
