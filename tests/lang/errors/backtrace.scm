;; exit: 1
;; err: backtrace.scm:4:30: at the bottom 0 "of it"
;; err: backtrace.scm:4:69 in down (100 times)
(define (down n) (if (= n 0) (error "at the bottom" n "of it") (+ 1 (down (- n 1)))))
(down 100)
