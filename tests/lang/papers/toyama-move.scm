;; Toyama and others, 4.1: under `swap`, (move) makes the hint binding, even for the shortest work.
;; options: --set scheduler.placement=swap
;; min-ces: 3
;; out: ((0 1 2) 2 1)
(define (made-on ce)
  (whereis (touch (future (begin (move) (list ce)) :on ce))))
(define (inherited)
  (touch (future (touch (future (begin (move) (current-ce)))) :on 2)))
(define (without-a-hint)
  (move 1)
  (move)
  (touch (future (compute 50000)))
  (current-ce))
(display (list (map made-on '(0 1 2)) (inherited) (without-a-hint)))
(newline)
