;; out: survived
(include "race.inc")

(define table (make-hash-table))
(define (key) (if (= 0 (pick 2)) (pick 500) (anything)))

(race (lambda () (hash-table-set! table (key) (anything)))
      (lambda () (hash-table-delete! table (key)) (hash-table-ref/default table (key) 0))
      (lambda () (hash-table-update!/default table (key) list 0))
      (lambda () (if (= 0 (pick 30)) (hash-table->alist table)) (hash-table-count table))
      (lambda () (if (= 0 (pick 300)) (set! table (make-hash-table))) (hash-table-set! table 1 2)))
