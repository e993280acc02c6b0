;; (race thunk ...) calls the thunks over and over, two processes to each, with no locking.
;; They may compute nonsense or raise, but the runtime must survive.
(define (pick n) (random n))

(define (anything)
  (case (pick 9)
    ((0) (pick 100))
    ((1) (list 1 2 3))
    ((2) (make-vector (pick 20) 'v))
    ((3) (make-string (pick 20) #\λ))
    ((4) (* 1.5 (pick 9)))
    ((5) (expt 7 (pick 90)))
    ((6) '())
    ((7) (future (list 4)))
    (else 'symbol)))

(define (shown write value)
  (let ((port (open-output-string)))
    (write value port)
    (get-output-string port)))

;; A thunk that always raised would test nothing, so each is first tried alone.
(define (race . thunks)
  (for-each check-that-it-can-return thunks)
  (pmapcar (lambda (thunk)
             (do ((i 0 (+ i 1))) ((= i 2000))
               (guard (problem (#t #f))
                 (thunk))))
           (append thunks thunks))
  (display "survived")
  (newline))

(define (check-that-it-can-return thunk)
  (let retry ((tries 200))
    (guard (problem ((> tries 0) (retry (- tries 1))))
      (thunk))))
