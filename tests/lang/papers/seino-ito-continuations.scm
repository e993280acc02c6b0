;; Seino and Ito, Figs. 1, 3 and 19, with call/cc and with call/ep (section 3.3).
;; out: (47 143)
;; out: (47 killed killed 0 0)

;; Fig. 1: the escape drops the doubling, and the saved continuation adds up the rest again.
(define saved #f)
(define (sum-around capture)
  (+ (* 2 3) 9
     (capture (lambda (k)
                (set! saved k)
                (* 2 (k 4))))
     (* 4 5) 8))
(define sums '())
(let ((sum (sum-around call/cc)))
  (set! sums (cons sum sums))
  (if (null? (cdr sums)) (saved 100)))
(display (reverse sums))
(newline)

;; Fig. 3: a child wakes its parent and hands it the means to kill it. The child would never end by
;; itself, so its thunk can run only if it is killed.
(define (wake-and-kill capture)
  (capture
   (lambda (died)
     (let ((kill (capture (lambda (resume)
                            (spawn (capture (lambda (k)
                                              (dynamic-wind values
                                                            (lambda () (resume k) (suspend))
                                                            (lambda () (died 'killed))))))
                            (suspend)))))
       (kill 'dummy)
       (suspend)))))

;; Fig. 19: each level is resumed by a new process.
(define (levels capture n)
  (lambda (k)
    (if (zero? n)
        (k 0)
        (begin (capture (levels capture (- n 1)))
               (spawn (k 0))
               (suspend)))))

(display (list (sum-around call/ep)
               (wake-and-kill call/cc)
               (wake-and-kill call/ep)
               (call/cc (levels call/cc 20))
               (call/ep (levels call/ep 40))))
(newline)
