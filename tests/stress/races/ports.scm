;; out: survived
(include "race.inc")

(define out (open-output-string))
(define in (open-input-string ""))
(define bytes-out (open-output-bytevector))
(define bytes-in (open-input-bytevector (bytevector)))

(define (renew!)
  (let ((old-out out) (old-in in) (old-bytes bytes-out))
    (set! out (open-output-string))
    (set! bytes-out (open-output-bytevector))
    (set! in (open-input-string (get-output-string old-out)))
    (set! bytes-in (open-input-bytevector (get-output-bytevector old-bytes)))
    (close-port old-out)
    (close-port old-in)))

(define (step thunk) (lambda () (if (= 0 (pick 100)) (renew!)) (thunk)))

(race (step (lambda () (write (anything) out) (newline out) (read in)))
      (step (lambda () (write-string "λ (a" out) (read-line in) (peek-char in)))
      (step (lambda () (write-char #\) out) (read-string 9 in) (read-char in)))
      (step (lambda () (write-bytevector (make-bytevector 40 1) bytes-out) (read-u8 bytes-in)))
      (step (lambda () (write-u8 7 bytes-out) (read-bytevector 30 bytes-in))))
