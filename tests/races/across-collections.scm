;; races: yes
(define cell (list 0))
(define text (make-string 3 #\a))
(define big (make-vector 10000 0))
(define writer (future (begin (set-car! cell 1) ; here
                              (string-set! text 1 #\b) ; here
                              (vector-set! big 9000 1)))) ; here
(define (churn) (do ((i 0 (+ i 1))) ((= i 300)) (vector-set! (make-vector 1000 0) 0 i)))
(pmapcar (lambda (i) (churn)) (iota 8))
(car cell) ; here
(string-ref text 0)
(string-ref text 1) ; here
(vector-ref big 9000) ; here
(touch writer)
