;;; `equal?`, which ends even on circular data. The method is Adams and Dybvig's ("Efficient
;;; nondestructive equality checking for trees and graphs", 2008).
;;;
;;; A walk returns #f at a difference, and otherwise its remaining fuel: the number of nodes that it
;;; may still compare without checking for cycles. When the fuel runs out, the walk uses union-find
;;; for a few steps. It merges the two nodes into one class of nodes assumed equal, and skips them
;;; if they are already in one class. It gets new fuel only after several merges in a row, and the
;;; number of merges is finite, so the walk ends.

(define (equal? a b)
  ;; Most comparisons are small, so the first try has no classes and just runs out of fuel.
  (let ((fuel (%equal-walk a b 2000 #f)))
    (and fuel
         (or (> fuel 0)
             (and (%equal-walk a b 0 (make-hash-table eq?)) #t)))))

(define (%equal-walk a b fuel classes)
  (cond ((eq? a b) fuel)
        ((pair? a)
         (and (pair? b)
              (if (> fuel 0)
                  (%equal-pairs a b (- fuel 1) classes)
                  (%equal-with-classes %equal-pairs a b fuel classes))))
        ((vector? a)
         (and (vector? b)
              (= (vector-length a) (vector-length b))
              (if (> fuel 0)
                  (%equal-vectors a b (max 0 (- fuel (vector-length a))) classes)
                  (%equal-with-classes %equal-vectors a b fuel classes))))
        (else (and (%leaves-equal? a b) fuel))))

(define (%equal-pairs a b fuel classes)
  (let ((fuel (%equal-walk (car a) (car b) fuel classes)))
    (and fuel (%equal-walk (cdr a) (cdr b) fuel classes))))

(define (%equal-vectors a b fuel classes)
  (let walk ((i 0) (fuel fuel))
    (if (and fuel (< i (vector-length a)))
        (walk (+ i 1) (%equal-walk (vector-ref a i) (vector-ref b i) fuel classes))
        fuel)))

;; Below zero, the fuel counts merges in a row.
(define (%equal-with-classes compare-parts a b fuel classes)
  (if (and classes (%equal-merge! classes a b))
      (compare-parts a b (if (= fuel -10) (%equal-refuel classes) (- fuel 1)) classes)
      0))

;; The amount is pseudo-random. With a fixed amount, the union-find steps could fall on different
;; nodes in every lap of a long cycle, and so never meet a node twice.
(define (%equal-refuel classes)
  (remainder (%eqv-hash (hash-table-size classes)) 4000))

;; A class is a tree of pairs, each with its parent in its cdr. Returns #f if the two nodes were
;; already in one class.
(define (%equal-merge! classes a b)
  (let ((root-a (%equal-class classes a))
        (root-b (%equal-class classes b)))
    (and (not (eq? root-a root-b))
         (begin
           (set-cdr! root-a root-b)
           #t))))

(define (%equal-class classes node)
  (let ((known (hash-table-ref/default classes node #f)))
    (if known
        (%equal-root known)
        (let ((class (cons 'class #f)))
          (hash-table-set! classes node class)
          class))))

;; Halves the path on the way, which keeps the trees shallow.
(define (%equal-root class)
  (let ((parent (cdr class)))
    (cond ((not parent) class)
          ((not (cdr parent)) parent)
          (else
           (set-cdr! class (cdr parent))
           (%equal-root (cdr class))))))
