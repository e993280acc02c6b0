;; out: 26 passed
;; options: --set heap.max_bytes=2097152
;; stress: no
;; A variable lets go of its value after its last use.
(include "streams.inc")

(define (deep depth thunk)
  (if (= depth 0) (thunk) (+ 0 (deep (- depth 1) thunk))))

(define-macro (among-many-variables s . body)
  `(let (,@(map (lambda (i) (list (gensym) i)) (iota 200)) (,s ,s)) ,@body))

(lets-go (s n)
  (max (walk s n) n)
  (let* ((t s) (u (list t))) (max (walk (car u) n) n))
  (if (= n 0) s (max (walk s n) n))
  (let loop ((t s) (i 0)) (if (= i n) (walk t 0) (loop (cdr (force t)) (+ i 1))))
  (do ((i 0 (+ i 1))) ((= i n) (walk s 0)) (set! s (cdr (force s))))
  (let ((go (lambda () (max (walk s n) n)))) (max (go) n))
  (let ((go (lambda (m) (max (walk s m) m)))) (max (go n) n))
  (let () (define (go) (max (walk s 1000) 0)) (max (go) n))
  (among-many-variables s (max (walk s n) n))
  (apply walk (list s n))
  ((case-lambda ((a b) (max (walk a b) b))) s n)
  (let-values (((a) (max (walk s n) n)) ((b) n)) (max a b))
  (dynamic-wind list (lambda () (max (walk s n) n)) list)
  (parameterize (((make-parameter 1) 2)) (max (walk s n) n))
  (guard (e (#f n)) (max (walk s n) n))
  (guard (e (#t (max (walk e n) n))) (raise (count-from 0)))
  (with-exception-handler list (lambda () (max (walk s n) n)))
  (measure (max (walk s n) n))
  (call/ep (lambda (k) (k (walk s n))))
  (call/cc (lambda (k) (k (walk s n))))
  (deep 100 (lambda () (call/cc list) (max (walk s n) n)))
  (force (delay (max (walk (count-from 0) n) n)))
  (let skip ((s s) (n n))
    (force (let next ((s s) (n n))
             (delay-force (if (= n 0) (delay (walk s 0)) (next (cdr (force s)) (- n 1))))))))

;; The value of one top-level form is not held while the next runs.
(define held (count-from 0))
held
(define (take-held) (let ((s held)) (set! held #f) s))
(check ((walk (take-held) steps) 1000))

;; A list that grows as it is walked.
(define (walk-growing-list walker)
  (let ((last (list (make-vector 1000 0))))
    (walker (lambda (item)
              (when (< (vector-ref item 0) steps)
                (set-cdr! last (list (make-vector 1000 (+ (vector-ref item 0) 1))))
                (set! last (cdr last))))
            last)
    (vector-ref (car last) 0)))
(check ((walk-growing-list for-each) 1000)
       ((for-each list '(1 . 2)) ("for-each: expected a list, got one that ends in a dot and" 2)))

(report)
