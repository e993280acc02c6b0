;; out: 7 passed
(load "../data/checks.inc")

(define (complex-numeral? text)
  (let ((message (car (outcome (lambda () (eval (read (open-input-string text))
                                                (interaction-environment)))))))
    (string=? message (string-append "there are no complex numbers: " text))))

(check (1+2i ("there are no complex numbers: 1+2i"))
       ((+i 1) ("there are no complex numbers: +i"))
       ((map complex-numeral? '("-i" "1-I" "+2.5i" "1/2-3/4i" "-1e-3+1e+3i" "+inf.0-nan.0i" "1@-2"))
        (#t #t #t #t #t #t #t))
       ((map complex-numeral? '("#e1+2i" "#xa+bi")) (#t #t))
       ((map complex-numeral? '("i" "2i" "1+2" "a+bi" "1+2+3i" "1@" "@" "-pi"))
        (#f #f #f #f #f #f #f #f))
       ((let ((-i -1)) -i) -1)
       ((string->number "1+2i") #f))

(report)
