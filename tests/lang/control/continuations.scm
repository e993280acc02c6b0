;; stress: no
;; out: (a b c done)
;; out: 20000
;; out: (5000 5001 5002)
;; out: escaped
;; out: (in out in out)
;; out: (1 2 3)
;; out: (outer inner-after 42)
(define (show x) (display x) (newline))

(define (make-generator items)
  (define return #f)
  (define (resume ignored)
    (for-each (lambda (item) (call/cc (lambda (k) (set! resume k) (return item)))) items)
    (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))
(define next (make-generator '(a b c)))
(show (list (next) (next) (next) (next)))

;; A capture at every level of a deep recursion.
(show (let deep ((n 20000)) (if (= n 0) 0 (+ 1 (call/cc (lambda (k) (deep (- n 1))))))))

;; Deep frames are returned through more than once.
(show (let ((again #f) (results '()))
        (let ((result (let deep ((n 5000))
                        (if (= n 0) (call/cc (lambda (k) (set! again k) 0)) (+ 1 (deep (- n 1)))))))
          (set! results (cons result results))
          (if (< (length results) 3) (again (length results)) (reverse results)))))

;; An escape finds its place after a call/cc has frozen it.
(show (call/ep (lambda (out)
                 (let deep ((n 100))
                   (if (= n 0) (out 'escaped) (list (call/cc (lambda (k) (deep (- n 1))))))))))

(show (let ((notes '()) (again #f))
        (dynamic-wind (lambda () (set! notes (cons 'in notes)))
                      (lambda () (call/cc (lambda (k) (set! again k))))
                      (lambda () (set! notes (cons 'out notes))))
        (if (< (length notes) 4) (again #f) (reverse notes))))

(show (call-with-values (lambda () (call/cc (lambda (k) (k 1 2 3)))) list))

(show (let ((notes '()))
        (guard (e ((number? e) (list 'outer (car notes) e)))
          (guard (e ((symbol? e) 'inner))
            (dynamic-wind (lambda () #f)
                          (lambda () (raise 42))
                          (lambda () (set! notes (cons 'inner-after notes))))))))
