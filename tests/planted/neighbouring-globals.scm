;; cause: false-sharing
;; options: -m modern-smp --ces 2
(define left 0)
(define right 0)
(define-syntax count-in
  (syntax-rules () ((_ x) (do ((k 0 (+ k 1))) ((= k 5000)) (set! x (+ x 1)) (compute 40))))) ; here
(par (count-in left) (count-in right)) ; here
