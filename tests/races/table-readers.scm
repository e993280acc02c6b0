;; races: no
;; After a collection, a reader rebuilds the index of a table that hashes by address.
(define keys (map list (iota 8)))
(define table (make-hash-table eq?))
(for-each (lambda (key) (hash-table-set! table key 1)) keys)
(define (churn) (do ((i 0 (+ i 1))) ((= i 300)) (make-vector 1000 0)))
(pmapcar (lambda (key) (churn) (hash-table-ref table key) (hash-table-keys table)) keys)
