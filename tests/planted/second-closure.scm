;; cause: closure
;; options: -m modern-smp --ces 8
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(define note! (exlambda (x) x))
(define store!
  (exlambda (n) ; here
    (spin n)))
(define (worker i)
  (note! i)
  (do ((k 0 (+ k 1))) ((= k 20))
    (spin 3000)
    (store! 3000)))
(pmapcar worker (iota 8))
