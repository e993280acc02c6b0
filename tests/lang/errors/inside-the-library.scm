;; exit: 1
;; err: inside-the-library.scm:3:13: length:
(define (f) (length 5))
(f)
