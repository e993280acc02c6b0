;;; Stable sorting of lists and vectors, by merging.

;; Merges two sorted lists, which must be unshared, by changing their cdrs. Ties go to the first.
(define (%sort-merge! less? left right)
  (let ((head (cons #f '())))
    (let walk ((last head) (left left) (right right))
      (cond ((null? left) (set-cdr! last right))
            ((null? right) (set-cdr! last left))
            ((less? (car right) (car left))
             (set-cdr! last right)
             (walk right left (cdr right)))
            (else
             (set-cdr! last left)
             (walk left (cdr left) right))))
    (cdr head)))

;; A new sorted list of the items of a list or a vector.
(define (%sorted-items who sequence less?)
  (%check procedure? less? who "a procedure")
  (let ((items (cond ((vector? sequence) sequence)
                     ((list? sequence) (list->vector sequence))
                     (else (%expected who "a list or a vector" sequence)))))
    (let sort-range ((start 0) (end (vector-length items)))
      (cond ((= start end) '())
            ((= (+ start 1) end) (cons (vector-ref items start) '()))
            (else
             (let* ((middle (quotient (+ start end) 2))
                    (left (sort-range start middle)))
               (%sort-merge! less? left (sort-range middle end))))))))

(define (%sort-copy who sequence less?)
  (let ((sorted (%sorted-items who sequence less?)))
    (if (vector? sequence)
        (list->vector sorted)
        sorted)))

;; A list keeps its pairs in their order, so the variable that holds it needs no assignment.
(define (%sort-in-place! who sequence less?)
  (let ((sorted (%sorted-items who sequence less?)))
    (if (vector? sequence)
        (vector-copy! sequence 0 (list->vector sorted))
        (let walk ((rest sequence) (sorted sorted))
          (if (pair? sorted)
              (begin
                (set-car! rest (car sorted))
                (walk (cdr rest) (cdr sorted))))))
    sequence))

;; Schemes differ on which argument comes first, so both orders work.
(define (%sort-either-way sorter who a b)
  (if (procedure? a)
      (sorter who b a)
      (sorter who a b)))

(define (sort a b)
  (%sort-either-way %sort-copy "sort" a b))

(define (sort! a b)
  (%sort-either-way %sort-in-place! "sort!" a b))

(define (list-sort less? list)
  (%sort-copy "list-sort" list less?))

(define (vector-sort a b)
  (%sort-either-way %sort-copy "vector-sort" a b))

(define (vector-sort! a b)
  (%sort-either-way %sort-in-place! "vector-sort!" a b))
