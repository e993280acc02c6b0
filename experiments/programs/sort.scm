;; Sorting by counting: a spawned process per element counts those that belong before it and puts
;; it in that place. The last one to finish wakes the main process. Argument: length (default 60).
;; pailisp/counting-sort.scm is the same method in the shape of the PaiLisp paper's listing.

(define (rank item position items)
  (let count ((rest items) (index 0) (before 0))
    (cond ((null? rest) before)
          ((or (< (car rest) item) (and (= (car rest) item) (< index position)))
           (count (cdr rest) (+ index 1) (+ before 1)))
          (else (count (cdr rest) (+ index 1) before)))))

(define (counting-sort items)
  (let ((sorted (make-vector (length items)))
        (unplaced (length items)))
    (call/ep
     (lambda (wake)
       (define place!
         (exlambda (item index)
           (vector-set! sorted index item)
           (set! unplaced (- unplaced 1))
           (if (= unplaced 0) (wake #t))))
       (do ((rest items (cdr rest))
            (position 0 (+ position 1)))
           ((null? rest))
         (spawn (place! (car rest) (rank (car rest) position items))))
       (if (pair? items) (suspend))))
    (vector->list sorted)))

(define arguments (map string->number (cdr (command-line))))
(define size (if (pair? arguments) (car arguments) 60))
(define items (map (lambda (index) (random 1000)) (iota size)))

(define sorted (measure (counting-sort items)))
(display (if (equal? sorted (sort items <)) "sorted" "NOT SORTED"))
(newline)
