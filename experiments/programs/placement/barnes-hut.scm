;; One step of Barnes and Hut's N-body method, parallel as Toyama and others describe it: plain
;; futures insert the bodies into an octree, and the traversal for each body asks to visit every
;; cell on the CE that made it. The paper gives neither the bodies nor the opening angle: these are
;; equal masses at rest, uniform in a cube, and 1.
;;
;; Arguments: bodies (default 200), `on` or `plain`, and the opening angle. Prints the mass in the
;; tree, and whether the accelerations of some bodies are within 5% of direct summation. Reports
;; that error as `error`.

(define arguments (cdr (command-line)))
(define (argument index default)
  (if (< index (length arguments)) (list-ref arguments index) default))

(define body-count (string->number (argument 0 "200")))
(define placed?
  (let ((mode (argument 1 "on")))
    (cond ((string=? mode "on") #t)
          ((string=? mode "plain") #f)
          (else (error "the second argument must be on or plain, not" mode)))))
(define angle-squared (square (inexact (string->number (argument 2 "1")))))
(define softening-squared 0.0025)
(define time-step 0.025)

;;; Points, bodies and cells. The accessors are macros, as a compiler would inline them.

(define-syntax define-slots
  (syntax-rules ()
    ((_ (name index) ...)
     (begin (define-syntax name (syntax-rules () ((_ object) (vector-ref object index)))) ...))))
(define-slots (x 0) (y 1) (z 2))
(define-slots (mass 0) (position 1) (children 2))
(define-slots (velocity 3) (acceleration 4))
(define-slots (centre 3) (side 4) (lock 5))

(define origin (vector 0.0 0.0 0.0))
(define (add a b) (vector (+ (x a) (x b)) (+ (y a) (y b)) (+ (z a) (z b))))
(define (scale k a) (vector (* k (x a)) (* k (y a)) (* k (z a))))
(define (distance-squared a b)
  (let ((dx (- (x a) (x b))) (dy (- (y a) (y b))) (dz (- (z a) (z b))))
    (+ (* dx dx) (* dy dy) (* dz dz))))

(define (make-body place) (vector (/ 1.0 body-count) place #f origin origin))

;; A cell's mass and position are those of its centre of mass, once it has been summarised.
(define (make-cell middle length) (vector 0.0 origin (make-vector 8 #f) middle length (make-flag)))

(define (for-each-body visit bodies)
  (let split ((from 0) (to (vector-length bodies)))
    (if (= (- to from) 1)
        (visit (vector-ref bodies from))
        (let* ((middle (quotient (+ from to) 2))
               (left (future (split from middle))))
          (split middle to)
          (touch left)))))

;;; Building the tree

(define (octant cell place)
  (let ((middle (centre cell)))
    (+ (if (< (x place) (x middle)) 0 1)
       (if (< (y place) (y middle)) 0 2)
       (if (< (z place) (z middle)) 0 4))))

(define (make-subcell cell index)
  (let* ((quarter (/ (side cell) 4))
         (offset (lambda (bit) (if (zero? (bitwise-and index bit)) (- quarter) quarter))))
    (make-cell (add (centre cell) (vector (offset 1) (offset 2) (offset 4))) (* 2 quarter))))

;; Puts new in the slot unless somebody has changed it since it held old.
(define (replace-child! cell index old new)
  (let spin () (when (test-and-set! (lock cell)) (spin)))
  (let ((unchanged? (eq? (vector-ref (children cell) index) old)))
    (when unchanged? (vector-set! (children cell) index new))
    (clear! (lock cell))
    unchanged?))

(define (insert! cell body)
  (let* ((index (octant cell (position body)))
         (child (vector-ref (children cell) index)))
    (cond ((not child)
           (unless (replace-child! cell index #f body) (insert! cell body)))
          ((children child) (insert! child body))
          (else
           (let ((subcell (make-subcell cell index)))
             (vector-set! (children subcell) (octant subcell (position child)) child)
             (replace-child! cell index child subcell)
             (insert! cell body))))))

(define (summarise! node)
  (when (children node)
    (let* ((parts (filter values (vector->list (children node))))
           (pending (map (lambda (part) (future (summarise! part))) parts)))
      (for-each touch pending)
      (let ((total (fold (lambda (part sum) (+ sum (mass part))) 0.0 parts))
            (moment (fold (lambda (part sum) (add sum (scale (mass part) (position part))))
                          origin parts)))
        (vector-set! node 0 total)
        (vector-set! node 1 (scale (/ total) moment))))))

;;; Forces

;; Softening also makes a body's pull on itself zero.
(define (pull node place)
  (let* ((source (position node))
         (dx (- (x source) (x place))) (dy (- (y source) (y place))) (dz (- (z source) (z place)))
         (r2 (+ (* dx dx) (* dy dy) (* dz dz) softening-squared))
         (k (/ (mass node) (* r2 (sqrt r2)))))
    (vector (* k dx) (* k dy) (* k dz))))

(define (field node place)
  (if (and (children node)
           (>= (* (side node) (side node))
               (* angle-squared (distance-squared (position node) place))))
      (field-of-children (children node) 0 place)
      (pull node place)))

(define (field-of-children nodes index place)
  (if (= index 8)
      origin
      (let ((node (vector-ref nodes index)))
        (if node
            (let* ((mine (cond ((not (children node)) (pull node place))
                               (placed? (future (field node place) :on (whereis node)))
                               (else (future (field node place)))))
                   (others (field-of-children nodes (+ index 1) place)))
              (add (touch mine) others))
            (field-of-children nodes (+ index 1) place)))))

(define (advance! body)
  (vector-set! body 3 (add (velocity body) (scale time-step (acceleration body))))
  (vector-set! body 1 (add (position body) (scale time-step (velocity body)))))

(define (step! bodies)
  (let ((root (make-cell (vector 0.5 0.5 0.5) 1.0)))
    (for-each-body (lambda (body) (insert! root body)) bodies)
    (summarise! root)
    (for-each-body (lambda (body) (vector-set! body 4 (field root (position body)))) bodies)
    (for-each-body advance! bodies)
    root))

;;; The run, and its check

(define places
  (list-tabulate body-count (lambda (i) (vector (random 1.0) (random 1.0) (random 1.0)))))
(define bodies (list->vector (map make-body places)))
(define root (measure (step! bodies)))

;; The root mean square error of up to 20 bodies, relative to their accelerations.
(define relative-error
  (let ((unmoved (map make-body places)))
    (let loop ((i 0) (wrong 0.0) (whole 0.0))
      (if (= i (min 20 body-count))
          (sqrt (/ wrong whole))
          (let* ((place (list-ref places i))
                 (direct (fold (lambda (body sum) (add sum (pull body place))) origin unmoved)))
            (loop (+ i 1)
                  (+ wrong (distance-squared direct (acceleration (vector-ref bodies i))))
                  (+ whole (distance-squared direct origin))))))))

(report 'error relative-error)
(display (list (exact (round (* body-count (mass root)))) (< relative-error 0.05)))
(newline)
