;;; Vector procedures that walk a list or call a procedure.

(define (list->vector list)
  (let* ((count (%length "list->vector" list))
         (result (make-vector count)))
    (let walk ((rest list) (i 0))
      (if (< i count)
          (begin
            (vector-set! result i (car rest))
            (walk (cdr rest) (+ i 1)))
          result))))

;; Folds `(combine result total)` over the results of applying `f` to the items of some vectors or
;; strings, from index 0 to the end of the shortest.
(define (%fold-across item-at size-of f sequences combine)
  (let ((count (apply min (map size-of sequences))))
    (let walk ((i 0) (total '()))
      (if (< i count)
          (let ((result (if (null? (cdr sequences))
                            (f (item-at (car sequences) i))
                            (apply f (map (lambda (sequence) (item-at sequence i)) sequences)))))
            (walk (+ i 1) (combine result total)))
          total))))

;; The results go through a list, so that re-entering a map leaves earlier results alone.
(define (%map-across item-at size-of f sequences)
  (reverse (%fold-across item-at size-of f sequences cons)))

(define (%for-each-across item-at size-of f sequences)
  (%fold-across item-at size-of f sequences (lambda (result total) total))
  (void))

(define (%vector-sizer who)
  (lambda (vector)
    (vector-length (%check vector? vector who "a vector"))))

(define (vector-map f vector . more)
  (list->vector (%map-across vector-ref (%vector-sizer "vector-map") f (cons vector more))))

(define (vector-for-each f vector . more)
  (%for-each-across vector-ref (%vector-sizer "vector-for-each") f (cons vector more)))
