;; races: yes
;; Of many readers, the writer waits for all but one.
(define limit 10)
(define (read-limit) limit) ; here
(define readers (map (lambda (i) (future (read-limit))) (iota 200)))
(for-each touch (cdr readers))
(set! limit 20) ; here
(touch (car readers))
