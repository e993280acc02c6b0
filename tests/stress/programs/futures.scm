;; Trees of futures that keep every CE busy, so that under `steal` most steps are local operations.
;; Meanwhile other CEs wait for the same futures, and some futures fail, move or are abandoned.
;; out: (2584 2584 2584 2584)
;; out: (610 610 610 610)
;; out: 987
;; out: (377 377)
;; out: 610
;; out: (1597 1597 stopped)

(define (tree n leaf)
  (if (< n 2)
      (leaf n)
      (+ (future (tree (- n 1) leaf)) (tree (- n 2) leaf))))
(define (fib n) (tree n values))
(define (show value) (write value) (newline))

;; Several processes walk one tree while it is being made.
(define (grow n) (if (< n 2) n (cons (future (grow (- n 1))) (future (grow (- n 2))))))
(define (total node) (if (pair? node) (+ (total (car node)) (total (cdr node))) node))
(let ((shared (future (grow 18))))
  (show (pmapcar (lambda (i) (total shared)) (iota 4))))

(define (failing n) (guard (raised (#t raised)) (touch (future (raise n)))))
(show (pmapcar (lambda (i) (tree 15 (if (even? i) failing values))) (iota 4)))

(show (tree 16 (lambda (n) (touch (future n :on n)))))

;; The loser is killed or redirected while it makes and awaits futures.
(define (for-ever) (fib 8) (for-ever))
(show (list (touch (par-or (for-ever) (fib 14)))
            (call/cc (lambda (k) (spawn (k (fib 14))) (for-ever)))))

(show (tree 15 (lambda (n) (force (delay (touch (future n)))))))

(define (forked n leaf)
  (if (< n 2) (leaf n) (pcall + (forked (- n 1) leaf) (forked (- n 2) leaf))))
(show (pcall list
             (forked 17 values)
             (forked 17 (lambda (n) (apply + (pmapcar touch (list (future n) 0 0)))))
             (guard (raised (#t raised)) (pcall + (forked 12 values) (raise 'stopped)))))
