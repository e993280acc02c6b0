;; Seino and Ito, Figs. 11, 12, 15 to 17 and 20, the two forms of section 5.2, and Table 2's par-or.
;; out: (21 34 21 21)
;; out: (4 4)
;; out: ((#t #t #t) (#f #f #f) (#f #f #f))
;; out: #t

(define (fib n)
  (if (< n 2)
      n
      (+ (future (fib (- n 1))) (fib (- n 2)))))

(define (fib-of-two-futures n)
  (if (< n 2)
      1
      (+ (future (fib-of-two-futures (- n 2))) (future (fib-of-two-futures (- n 1))))))

(define (fib-by-pcall n)
  (if (< n 2) n (pcall + (fib-by-pcall (- n 1)) (fib-by-pcall (- n 2)))))

(define (plain-fib n)
  (if (< n 2) n (+ (plain-fib (- n 1)) (plain-fib (- n 2)))))

(display (list (fib 8) (fib-of-two-futures 8) (fib-by-pcall 8) (plain-fib 8)))
(newline)

(define (tarai x y z)
  (cond ((> x y) (pcall tarai (tarai (- x 1) y z) (tarai (- y 1) z x) (tarai (- z 1) x y)))
        (else y)))

(define (tarai-by-futures x y z)
  (cond ((> x y)
         (tarai-by-futures (future (tarai-by-futures (- x 1) y z))
                           (future (tarai-by-futures (- y 1) z x))
                           (future (tarai-by-futures (- z 1) x y))))
        (else y)))

(display (list (tarai 4 2 0) (tarai-by-futures 4 2 0)))
(newline)

(define (same? a b)
  (cond ((and (pair? a) (pair? b)) (and (same? (car a) (car b)) (same? (cdr a) (cdr b))))
        (else (eq? a b))))

(define (same-in-parallel? a b)
  (cond ((and (pair? a) (pair? b))
         (par-and (same-in-parallel? (car a) (car b)) (same-in-parallel? (cdr a) (cdr b))))
        (else (eq? a b))))

(define same-to-depth?
  (letrec ((walk (lambda (a b depth)
                   (if (zero? depth)
                       (same? a b)
                       (if (and (pair? a) (pair? b))
                           (par-and (walk (car a) (car b) (- depth 1))
                                    (walk (cdr a) (cdr b) (- depth 1)))
                           (eq? a b))))))
    (lambda (a b depth) (walk a b depth))))

(define tree '((a (b c)) ((d) e) f))
(display (map (lambda (other)
                (list (same? tree other)
                      (same-in-parallel? tree other)
                      (same-to-depth? tree other 2)))
              '(((a (b c)) ((d) e) f) ((a (b x)) ((d) e) f) ((a (b c)) ((d) e)))))
(newline)

(display (pair? (memv (par-or (plain-fib 10) (plain-fib 7) (plain-fib 5)) '(55 13 5))))
(newline)
