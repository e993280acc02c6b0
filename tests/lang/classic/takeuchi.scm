;; out: (3 3 3 3)
;; One function on numbers, on lists, in continuation-passing style and with call/cc.
(define (tak x y z)
  (if (< y x) (tak (tak (1- x) y z) (tak (1- y) z x) (tak (1- z) x y)) z))

(define (shorter? a b)
  (and (pair? b) (or (null? a) (shorter? (cdr a) (cdr b)))))

(define (list-tak x y z)
  (if (shorter? y x)
      (list-tak (list-tak (cdr x) y z) (list-tak (cdr y) z x) (list-tak (cdr z) x y))
      z))

(define (passing-tak x y z k)
  (if (< y x)
      (passing-tak (1- x) y z
                   (lambda (a)
                     (passing-tak (1- y) z x
                                  (lambda (b)
                                    (passing-tak (1- z) x y (lambda (c) (passing-tak a b c k)))))))
      (k z)))

(define (throwing-tak x y z k)
  (define (inner x y z) (call-with-current-continuation (lambda (k) (throwing-tak (1- x) y z k))))
  (if (< y x) (throwing-tak (inner x y z) (inner y z x) (inner z x y) k) (k z)))

(write (list (tak 6 4 2)
             (length (list-tak (iota 6) (iota 4) (iota 2)))
             (passing-tak 6 4 2 values)
             (call-with-current-continuation (lambda (k) (throwing-tak 6 4 2 k)))))
(newline)
