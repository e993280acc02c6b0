;; out: survived
(include "race.inc")

;; A list whose length, ending and elements keep changing. It never becomes a ring.
(define cells (list->vector (map list (iota 200))))
(define (link! i) (set-cdr! (vector-ref cells i) (vector-ref cells (+ i 1))))
(for-each link! (iota 199))
(define shared (vector-ref cells 0))

(define (disturb! element)
  (let ((i (pick 199)))
    (set-cdr! (vector-ref cells i) (if (= 0 (pick 4)) (anything) '()))
    (set-car! (vector-ref cells i) element)
    (link! i)))

(race (lambda () (disturb! (if (= 0 (pick 300)) (anything) 7)) (apply list shared))
      (lambda () (disturb! 1) (list->vector shared) (reverse shared) (append shared shared))
      (lambda () (disturb! 2) (list-copy shared) (length shared) (memv 'x shared) (apply + shared))
      (lambda () (disturb! 3) (apply values shared) (apply (lambda all all) shared))
      (lambda () (disturb! 4) (equal? shared (list-copy shared)) (shown write shared))
      (lambda () (disturb! 5) (if (= 0 (pick 20)) (sort shared <)) (apply bytevector shared))
      (lambda () (disturb! 6) (list->string (map (lambda (x) #\a) shared))))
