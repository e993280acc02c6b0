;; A theorem prover by unit binary resolution, in the manner of Chang and Lee's TPU. Each round
;; derives unit clauses in futures, then tests them for subsumption one after another.
;; Arguments: names of problems (default: all the theorems, in turn).

;;; Terms. A variable is a number, a constant is a symbol, and an application is a list.
;;; A literal is (+ predicate term ...) or (- predicate term ...), and a clause is a list of them.

(define (look-up term bindings)
  (let ((binding (and (number? term) (assv term bindings))))
    (if binding (look-up (cdr binding) bindings) term)))

(define (occurs? variable term bindings)
  (let ((term (look-up term bindings)))
    (if (pair? term)
        (or (occurs? variable (car term) bindings) (occurs? variable (cdr term) bindings))
        (eqv? variable term))))

;; The bindings extended so that a and b are equal, or #f.
(define (unify a b bindings)
  (let ((a (look-up a bindings))
        (b (look-up b bindings)))
    (cond ((eqv? a b) bindings)
          ((number? a) (and (not (occurs? a b bindings)) (cons (cons a b) bindings)))
          ((number? b) (unify b a bindings))
          ((and (pair? a) (pair? b))
           (let ((bindings (unify (car a) (car b) bindings)))
             (and bindings (unify (cdr a) (cdr b) bindings))))
          (else #f))))

;; The same, binding only the variables of the pattern.
(define (match pattern term bindings)
  (cond ((number? pattern)
         (let ((binding (assv pattern bindings)))
           (if binding
               (and (equal? (cdr binding) term) bindings)
               (cons (cons pattern term) bindings))))
        ((and (pair? pattern) (pair? term))
         (let ((bindings (match (car pattern) (car term) bindings)))
           (and bindings (match (cdr pattern) (cdr term) bindings))))
        (else (and (eq? pattern term) bindings))))

;; Applies the bindings, and renames the remaining variables to step, 2 * step and so on. Those of
;; kept units are negative and all others positive, so that two parents never share a variable.
(define (instantiate term bindings step)
  (define names '())
  (let copy ((term term))
    (let ((term (look-up term bindings)))
      (cond ((pair? term) (cons (copy (car term)) (copy (cdr term))))
            ((not (number? term)) term)
            ((assv term names) => cdr)
            (else (set! names (cons (cons term (* step (+ (length names) 1))) names))
                  (cdar names))))))

(define (function-depth term)
  (if (pair? term)
      (+ 1 (fold max 0 (map function-depth (cdr term))))
      0))

;;; Resolution

(define (as-unit literal) (instantiate literal '() -1))

(define (clash literal unit)
  (and (not (eq? (car literal) (car unit)))
       (unify (cdr literal) (cdr unit) '())))

(define (within-depth? literal limit)
  (every (lambda (term) (<= (function-depth term) limit)) (cddr literal)))

(define (without literal clause)
  (remove (lambda (other) (eq? other literal)) clause))

;; A list of the binary resolvent upon this literal of the clause, if there is one within the limit.
(define (resolve clause literal unit limit)
  (let* ((bindings (clash literal unit))
         (resolvent (and bindings (instantiate (without literal clause) bindings 1))))
    (if (and resolvent (every (lambda (literal) (within-depth? literal limit)) resolvent))
        (list resolvent)
        '())))

;; The literals that are left when units resolve away all but one of the clause's. The first or
;; the second must go, and trying only those avoids most reorderings of one derivation.
(define (reduce-to-units clause units limit)
  (define (upon literal)
    (append-map (lambda (unit)
                  (append-map (lambda (resolvent) (reduce-to-units resolvent units limit))
                              (resolve clause literal unit limit)))
                units))
  (if (null? (cdr clause))
      clause
      (append (upon (car clause)) (upon (cadr clause)))))

;; The literals that follow from the clause when the first step uses the supported unit.
(define (derive clause supported units limit)
  (append-map (lambda (literal)
                (append-map (lambda (resolvent) (reduce-to-units resolvent units limit))
                            (resolve clause literal supported limit)))
              clause))

(define (derive-in-parallel clauses support units limit)
  (append-map (lambda (supported)
                (map (lambda (clause) (future (derive clause supported units limit))) clauses))
              support))

(define (subsumed? literal units)
  (any (lambda (unit) (match unit literal '())) units))

(define (contradicts? literal units)
  (any (lambda (unit) (clash literal unit)) units))

;; Looks for a contradiction. Returns whether there is one, and how many units were kept.
;; The support is a list of literals, and only those new in one round support the next.
(define (refute axioms support limit)
  (define clauses (filter (lambda (clause) (pair? (cdr clause))) axioms))
  (let sift ((literals support)
             (batches '())
             (new '())
             (units (filter-map (lambda (clause) (and (null? (cdr clause)) (as-unit (car clause))))
                                axioms)))
    (cond ((pair? literals)
           (let ((literal (car literals)))
             (cond ((subsumed? literal units) (sift (cdr literals) batches new units))
                   ((contradicts? literal units) (list #t (length units)))
                   (else (let ((unit (as-unit literal)))
                           (sift (cdr literals) batches (cons unit new) (cons unit units)))))))
          ((pair? batches) (sift (touch (car batches)) (cdr batches) new units))
          ((pair? new) (sift '() (derive-in-parallel clauses (reverse new) units limit) '() units))
          (else (list #f (length units))))))

;;; Problems. (p x y z) says that x times y is z, e is the identity and (i x) the inverse of x.

(define (number-variables term)
  (cond ((pair? term) (map number-variables term))
        ((memq term '(u v w x y z)) => length)
        (else term)))

(define associativity
  '(((- p x y u) (- p y z v) (- p u z w) (+ p x v w))
    ((- p x y u) (- p y z v) (- p x v w) (+ p u z w))))

(define left-group `(((+ p e x x)) ((+ p (i x) x e)) ,@associativity))

(define group `(((+ p x e x)) ((+ p x (i x) e)) ,@left-group))

;; The set s has a member, and holds x times the inverse of y whenever it holds x and y.
(define subgroup `(((+ s a)) ((- s x) (- s y) (- p x (i y) z) (+ s z)) ,@group))

;; Each is a name, the limit of function depth, the literals that deny the claim, and the axioms.
(define theorems
  `(;; If all equations x a = b and a y = b have solutions, there is a right identity.
    ("solutions" 2 ((- p (k x) x (k x)))
     (((+ p (g x y) x y)) ((+ p x (h x y) y)) ,@associativity))
    ;; If every square is the identity, multiplication commutes.
    ("squares" 0 ((+ p a b c) (- p b a c))
     (((+ p e x x)) ((+ p x e x)) ((+ p x x e)) ,@associativity))
    ;; The left identity is a right identity.
    ("right-identity" 2 ((- p a e a)) ,left-group)
    ;; Every element has a right inverse.
    ("right-inverse" 2 ((- p a x e)) ,left-group)
    ;; The set s holds the identity, and the inverse of a member.
    ("subgroup-identity" 1 ((- s e)) ,subgroup)
    ("subgroup-inverse" 1 ((- s (i a))) ,subgroup)))

(define falsehoods
  `(;; Every group commutes.
    ("commutative" 1 ((+ p a b c) (- p b a c)) ,group)
    ;; Every function f has a fixed point. Only the occurs check stands in the way.
    ("fixed-point" 1 ((- same x (f x))) (((+ same x x))))))

(define (find-problem name)
  (or (assoc name theorems)
      (assoc name falsehoods)
      (error "no such problem; choose from" (map car (append theorems falsehoods)))))

(define (attempt problem)
  (refute (number-variables (fourth problem)) (number-variables (third problem)) (second problem)))

(define (show problem outcome)
  (for-each display
            (list (first problem) (if (first outcome) ": proved, " ": no proof, ")
                  (second outcome) " units kept\n")))

(define arguments (cdr (command-line)))
(define problems (if (pair? arguments) (map find-problem arguments) theorems))

(for-each show problems (measure (map attempt problems)))
