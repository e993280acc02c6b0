;; cause: imbalance
;; options: -m ideal --ces 8
(define (task i) (compute 100000))
(pmapcar task (iota 9)) ; here
