;; out: ((3 1 4 2) (2 4 1 3))
;; Four queens, by re-entering continuations.
(define fail #f)

(define (choose options)
  (call-with-current-continuation
   (lambda (return)
     (let ((outer fail))
       (for-each (lambda (option)
                   (call-with-current-continuation
                    (lambda (next)
                      (set! fail next)
                      (return option))))
                 options)
       (outer #f)))))

(define (attacks? row placed)
  (do ((rest placed (cdr rest))
       (distance 1 (+ distance 1)))
      ((or (null? rest) (memv (abs (- row (car rest))) (list 0 distance))) (pair? rest))))

(define (queens size)
  (let place ((placed '()))
    (if (= (length placed) size)
        placed
        (let ((row (choose (iota size 1))))
          (if (attacks? row placed) (fail #f) (place (cons row placed)))))))

(define solutions '())
(if (call-with-current-continuation (lambda (done) (set! fail done) #t))
    (let ((solution (queens 4)))
      (set! solutions (cons solution solutions))
      (fail #f)))
(write (reverse solutions))
(newline)
