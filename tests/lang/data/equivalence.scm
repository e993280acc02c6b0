;; stress: no
;; out: 15 passed
(load "checks.inc")

;; The outcomes here are symbols, so that a faulty equal? cannot pass its own test.
(define (verdict a b)
  (if (equal? a b) 'same 'different))

(define (nest depth wrap core)
  (if (= depth 0) core (nest (- depth 1) wrap (wrap core))))

(define (self-containing size)
  (let ((v (make-vector size)))
    (vector-fill! v v)
    v))

(check ((list (eq? 'a (future 'a)) (eq? (list 1) (list 1)) (eq? car car)) (#t #f #t))
       ((list (eqv? (expt 2 70) (expt 2 70)) (eqv? 1/2 (/ 2 4)) (eqv? "a" (string #\a))) (#t #t #f))
       ((list (not 0) (not (future #f)) (boolean=? #t #t #f) (boolean? '())) (#f #t #f #f))
       ((map procedure? (list car map 'car)) (#t #t #f)))

(check ((verdict '(1 #("a" #u8(2)) . 1.5) (cons* 1 (vector (string #\a) (bytevector 2)) 1.5)) same)
       ((map verdict '(1 "a" "a" "" #(1) (1 2) #(1) ()) '(1.0 "b" "ab" #u8() #(1 2) (1 3) (1) #f))
        (different different different different different different different different))
       ((verdict (list (future (vector (future 1)))) '(#(1))) same)
       ((verdict (circular 1 2) (circular 1 2 1 2)) same)
       ((verdict (circular 1 2) (circular 1 2 1)) different)
       ((verdict (apply circular (iota 30000)) (apply circular (iota 30000))) same)
       ((verdict (circular 0) (append (make-list 30000 0) (circular 1))) different)
       ((verdict (self-containing 3000) (self-containing 3000)) same)
       ((let ((double (lambda (x) (cons x x)))) (verdict (nest 100 double 0) (nest 100 double 0)))
        same)
       ((verdict (nest 1000000 list 'a) (nest 1000000 list 'a)) same)
       ((verdict (nest 100000 vector 'a) (nest 100000 vector 'b)) different))

(report)
