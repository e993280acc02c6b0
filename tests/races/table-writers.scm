;; races: yes
(define table (make-hash-table))
(par (hash-table-set! table 'a 1) ; here
     (hash-table-ref/default table 'b 0)) ; here
