;; The travelling salesman by branch and bound. One worker for each CE, under par-or, takes the most
;; promising partial tour from a shared queue and extends it. Prints the length of the best tour.
;; Arguments: the number of cities (default 10), and "cities" to print their coordinates first.

(define arguments (cdr (command-line)))
(define n (if (pair? arguments) (string->number (car arguments)) 10))
(unless (and (exact-integer? n) (>= n 2))
  (error "the number of cities must be a whole number from 2 up, not" (car arguments)))

;;; Cities are numbered from 0, where the tour starts and ends.

(define places (map (lambda (city) (list (random 1000) (random 1000))) (iota n)))

(define (separation a b)
  (exact (round (sqrt (apply + (map square (map - a b)))))))

(define distances
  (list->vector (map (lambda (a) (list->vector (map (lambda (b) (separation a b)) places)))
                     places)))

(define (distance a b) (vector-ref (vector-ref distances a) b))

;;; A partial tour's bound is a length that no completion of it can beat.

(define-record-type tour
  (make-tour bound travelled city unvisited)
  tour?
  (bound tour-bound)
  (travelled tour-travelled)
  (city tour-city)
  (unvisited tour-unvisited))

(define (nearest city others)
  (let scan ((others (cdr others)) (least (distance city (car others))))
    (if (null? others)
        least
        (scan (cdr others) (min least (distance city (car others)))))))

;; The tour must still leave this city and each unvisited one, at best by its shortest open road.
(define (least-remaining city unvisited)
  (if (null? unvisited)
      (distance city 0)
      (fold (lambda (from sum) (+ sum (nearest from (cons 0 (delete from unvisited)))))
            (nearest city unvisited)
            unvisited)))

(define (tour-at city travelled unvisited)
  (make-tour (+ travelled (least-remaining city unvisited)) travelled city unvisited))

(define (extensions tour)
  (map (lambda (next)
         (tour-at next
                  (+ (tour-travelled tour) (distance (tour-city tour) next))
                  (delete next (tour-unvisited tour))))
       (tour-unvisited tour)))

;;; The queue is a skew heap: empty, or a list of the tour with the least bound and two heaps.

(define (merge-heaps a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (tour-bound (car b)) (tour-bound (car a))) (merge-heaps b a))
        (else (list (car a) (merge-heaps (caddr a) b) (cadr a)))))

(define queue '())
(define shortest #f)
(define busy-workers 0)

(define (promising? tour)
  (or (not shortest) (< (tour-bound tour) shortest)))

(define (offer! tour)
  (when (promising? tour)
    (if (null? (tour-unvisited tour))
        (set! shortest (tour-bound tour))
        (set! queue (merge-heaps queue (list tour '() '()))))))

;; Hands in a worker's extensions, or #f if it had no tour, and gives it a tour, idle or done.
;; The search is done only when nobody is busy, as a busy worker may yet find a shorter tour.
(define exchange!
  (exlambda (tours)
    (when tours
      (for-each offer! tours)
      (set! busy-workers (- busy-workers 1)))
    (cond ((and (pair? queue) (promising? (car queue)))
           (let ((tour (car queue)))
             (set! queue (merge-heaps (cadr queue) (caddr queue)))
             (set! busy-workers (+ busy-workers 1))
             tour))
          ((> busy-workers 0) 'idle)
          (else 'done))))

(define (worker)
  (let work ((reply (exchange! #f)))
    (case reply
      ((done) shortest)
      ((idle) (work (exchange! #f)))
      (else (work (exchange! (extensions reply)))))))

(define (search workers)
  (if (= workers 1)
      (worker)
      (par-or (worker) (search (- workers 1)))))

(when (member "cities" arguments)
  (for-each (lambda (place) (display place) (newline)) places))

(offer! (tour-at 0 0 (iota (- n 1) 1)))
(display (measure (search (ce-count))))
(newline)
