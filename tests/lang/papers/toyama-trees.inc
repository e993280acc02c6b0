;;; Programs with the shape of those of Toyama and others.

(define (make-tree depth)
  (if (= depth 0) 1 (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

;; Fig. 1.
(define (sum-up tree)
  (if (number? tree)
      tree
      (let ((c (future (sum-up (car tree)))))
        (+ (touch c) (sum-up (cdr tree))))))

;; Fig. 5.
(define (sum-up-placed tree)
  (if (number? tree)
      tree
      (let* ((half (car tree))
             (c (future (sum-up-placed half) :on (whereis half))))
        (+ (touch c) (sum-up-placed (cdr tree))))))

;; The program of Fig. 4, which never ends, cut off at a depth.
(define (branch depth)
  (if (= depth 0)
      'done
      (let* ((first (future (branch (- depth 1))))
             (second (future (branch (- depth 1))))
             (third (future (branch (- depth 1)))))
        (touch first)
        (touch second)
        (touch third))))
