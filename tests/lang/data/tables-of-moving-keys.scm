;; out: 2 passed
;; options: --ces 3 --set heap.stress=true
(load "checks.inc")

;; Collections keep moving the keys while several processes look them up.
(define keys (map list (iota 20)))
(define table (make-hash-table eq?))
(for-each (lambda (key) (hash-table-set! table key (car key))) keys)

(define (total)
  (apply + (map (lambda (key) (hash-table-ref table key)) keys)))

(check ((pcall list (total) (total) (total)) (190 190 190))
       ((hash-table-contains? table (list 0)) #f))

(report)
