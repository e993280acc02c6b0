;; Each way in which the compiler treats a form specially, against what the form means.
;; stress: no
;; out: 30 checks
(define checks 0)
(define-syntax check
  (syntax-rules ()
    ((_ expected form)
     (let ((got form))
       (set! checks (+ checks 1))
       (if (not (equal? got 'expected)) (begin (write (list 'form got)) (newline)))))))
(define (id x) x)

;; Loops.
(check (2 1) (let swap ((a 1) (b 2) (n 3)) (if (= n 0) (list a b) (swap b a (- n 1)))))
(check (3 1 2) (let turn ((a 1) (b 2) (c 3) (n 2)) (if (= n 0) (list a b c) (turn b c a (- n 1)))))
(check (2 1 0) (map (lambda (f) (f))
                    (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 3) fs))))
(check (12 11 10) (map (lambda (f) (f))
                       (do ((i 0 (+ i 1)) (fs '() (cons (lambda () (set! i (+ i 10)) i) fs)))
                           ((= i 3) fs))))
(check 7 (+ 1 (let outer ((i 0) (sum 0))
                (if (= i 4)
                    sum
                    (let inner ((j 0) (sum sum))
                      (if (= j i) (outer (+ i 1) sum) (inner (+ j 1) (+ sum 1))))))))
(check 6 (let sum ((n 3)) (if (= n 0) 0 (+ n (sum (- n 1))))))
(check #t (procedure? (let escapes ((n 1)) (if (= n 0) escapes (escapes 0)))))
(check yes (if (let find ((n 5)) (or (= n 0) (find (- n 1)))) 'yes 'no))

;; Recursive bindings.
(check (#t #f) (let ((zero 0))
                 (define (even n) (if (= n zero) #t (odd (- n 1))))
                 (define (odd n) (if (= n zero) #f (even (- n 1))))
                 (list (even 10) (odd 10))))
(check 5 (let () (define (early) (late 5)) (define x 0) (define (late n) (+ n x)) (early)))
(check 0 (let ()
           (define (early) (late 3))
           (define x 0)
           (define (late n) (if (= n 0) x ((lambda () (late (- n 1))))))
           (early)))
(check new (let () (define (f) f) (define g f) (set! f 'new) (g)))

;; Order of evaluation.
(check (1 2 2) (let ((x 1)) (list x (begin (set! x 2) x) x)))
(define (changing x) 'old)
(check old (changing (set! changing (lambda (x) 'new))))
(check (a b c) (let ((seen '()))
                 (define (see name) (set! seen (cons name seen)) 1)
                 (+ (see 'a) (see 'b) (see 'c))
                 (reverse seen)))

;; Tests.
(check (#t #f 3 #f) (list (or (< 1 2) 5) (or (> 1 2) (id #f)) (or (id #f) 3 4) (not (id 0))))
(check (#f #f #t) (let ((nan (/ 0. 0.))) (list (< nan 1.) (>= nan 1.) (not (= nan nan)))))
(check b (if (and (id 1) (not (or (id #f) (null? '())))) 'a 'b))
(check (#t #f #t) (list (eqv? (id 1.5) 1.5) (eqv? (id 1) 1.) (eqv? (expt 2 70) (expt 2 70))))

;; The edges of the fixnums.
(check 1152921504606846976 (+ (id 1152921504606846975) 1))
(check -1152921504606846977 (- (id -1152921504606846976) 1))
(check 1152921504606846976 (abs (id -1152921504606846976)))
(check 4611686018427387904 (* (id 2147483648) (id 2147483648)))
(check (-3 -1 1 -1) (list (quotient -7 2) (remainder -7 2) (modulo -7 2) (modulo 7 -2)))
(check (2.5 1.5 3/2) (list (+ (id 1.5) 1) (/ 3. 2.) (/ 3 2)))

;; Calls.
(check (1 2 3 4 5) ((lambda (a b c d e) ((id list) a b c d e)) 1 2 3 4 5))
(check (1 ()) ((lambda (a . rest) (list a rest)) 1))
(check 49995000 (apply + (iota 10000)))
(check 100000 (let deep ((n 100000)) (if (= n 0) 0 (+ 1 (deep (- n 1))))))
(check (2 (3) 1 ()) (let ((x '((1) 2 3))) (list (cadr x) (cddr x) (caar x) (cdar x))))

(display checks)
(display " checks\n")
