;; stress: no
;; out: 5 passed
(load "../data/checks.inc")

(define (draws count bound)
  (list-tabulate count (lambda (i) (random bound))))

;; Whether the draws lie below the bound, are as exact as it, and average about half of it.
(define (even-below? bound)
  (let ((sample (draws 2000 bound)))
    (and (every (lambda (x) (and (<= 0 x) (< x bound) (eq? (exact? x) (exact? bound)))) sample)
         (< 0.46 (/ (apply + sample) 2000 bound) 0.54))))

(check ((sort (delete-duplicates (draws 200 5)) <) (0 1 2 3 4))
       ((draws 3 1) (0 0 0))
       ((map even-below? (list 1000 (expt 2 59) (expt 2 64) (expt 3 100) 2.5)) (#t #t #t #t #t))
       ((< -1 (random) 1) #t)
       ((random 0) ("random: expected a positive exact integer or a positive finite flonum, got" 0)))

(report)
