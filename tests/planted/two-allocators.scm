;; cause: collection
;; options: -m ideal --ces 8 --set costs.collect_word=4 --set heap.initial_bytes=65536
(define live (iota 20000))
(define (churn i)
  (do ((k 0 (+ k 1))) ((= k 3000))
    (cons k k)
    (make-vector 30 k))) ; here
(pmapcar churn (iota 16))
(display (length live))
