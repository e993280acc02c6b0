;; cause: grain
;; options: -m origin-2000 --ces 4 --set scheduler.policy=steal
(define (count depth)
  (if (= depth 0)
      1
      (pcall + (count (- depth 1)) (count (- depth 1))))) ; here
(display (count 11))
