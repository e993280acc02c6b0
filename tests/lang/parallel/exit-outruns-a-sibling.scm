;; out: cleaned
;; exit: 3
;; min-ces: 2
;; The thunk has the parameters of its dynamic-wind, and need not wait for the endless operand.
(define text (make-parameter "cleaned"))
(define (forever) (compute 100) (forever))
(dynamic-wind list
              (lambda () (parameterize ((text "wrong")) (par-and (exit 3) (forever))))
              (lambda () (display (text)) (newline)))
