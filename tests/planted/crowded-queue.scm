;; cause: run-queue
;; options: -m alliant-fx80 --ces 32 --set memory.test_and_set_cycles=400 --set memory.bank_cycles=0 --set costs.free_list=0
(define (spin n) (let loop ((i 0) (s 0)) (if (< i n) (loop (+ i 1) (+ s i)) s)))
(define (leaf i) (spin 30))
(do ((round 0 (+ round 1))) ((= round 2))
  (pmapcar (lambda (j) (pmapcar leaf (iota 16))) (iota 32))) ; here
