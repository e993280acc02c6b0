;; Eight workers count multiples of 3, each in its own slot of one vector.
;; Argument: how many slots apart they count (default 1).

(define apart (if (pair? (cdr (command-line))) (string->number (cadr (command-line))) 1))
(define counts (make-vector (* 8 apart) 0))

(define (tally! worker)
  (let ((slot (* worker apart)))
    (do ((n 0 (+ n 1))) ((= n 12000))
      (when (= (remainder n 3) 0)
        (vector-set! counts slot (+ (vector-ref counts slot) 1))))))

(measure (pmapcar tally! (iota 8)))
(display (apply + (vector->list counts)))
(newline)
