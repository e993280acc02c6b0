;; Making and calling closures, and map.
(define (compose f g) (lambda (x) (f (g x))))
(define (adder n) (lambda (x) (+ x n)))
(define (fold-sum f items) (if (null? items) 0 (+ (f (car items)) (fold-sum f (cdr items)))))
(define items (iota 100))
(display (do ((i 0 (+ i 1))
              (sum 0 (+ sum (fold-sum (compose (adder i) (adder 1)) (map (adder i) items)))))
             ((= i 40000) sum)))
(newline)
