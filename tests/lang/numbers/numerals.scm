;; out: 14 passed
(load "../data/checks.inc")

(define (read-all . texts)
  (map string->number texts))

(define (write-all . numbers)
  (map number->string numbers))

(check ((write-all 1.0 .5 -0.0 1e5 1e20 1e21 1.5e300)
        ("1.0" "0.5" "-0.0" "100000.0" "100000000000000000000.0" "1e21" "1.5e300"))
       ((write-all 1e-6 1e-7 123.456 (+ .1 .2)) ("0.000001" "1e-7" "123.456" "0.30000000000000004"))
       ((write-all 5e-324 1e23 (inexact (expt 2 -44))) ("5e-324" "1e23" "5.684341886080802e-14"))
       ((write-all +inf.0 -inf.0 -nan.0 -6/4) ("+inf.0" "-inf.0" "+nan.0" "-3/2"))
       ((map number->string '(255 -5/8 0.625 -255.5 35) '(16 2 2 16 36))
        ("ff" "-101/1000" "0.101" "-ff.8" "z"))
       ((number->string 1 37) ("number->string: expected a radix from 2 to 36, got" 37)))

(check ((read-all "+5" "-0" "007" "#xFf" "#b-101" "#o17" "#d10") (5 0 7 255 -5 15 10))
       ((read-all "#e1.25" "#e1e3" "#e12e-3" "#x#e10" "#e#x10") (5/4 1000 3/250 16 16))
       ((apply write-all (read-all "1." "-.5" "1E2" "1d2" "#i3/4" "15##" "1#.#" "#i-0"))
        ("1.0" "-0.5" "100.0" "100.0" "0.75" "1500.0" "10.0" "-0.0"))
       ((read-all "+INF.0" "1e400" "-1e99999999999999999999" "1e-99999999999" "0e99999999999")
        (+inf.0 +inf.0 -inf.0 0.0 0.0))
       ((list (string->number "1e2" 16) (string->number "#d11" 2)) (482 11))
       ((filter string->number
                '("" "+" "-" "." "..." "1+" "1-" "1e" "1e+" "e1" ".e1" "1/0" "1/" "/2" "1/-2" "1.5/2"
                  "1/2e3" "1.2.3" "#" "#x" "#b2" "#x#x1" "#e#i1" "#e+inf.0" "inf.0" "+inf.00" "1#2"
                  "1#.2" " 1" "1 " "1\x0;" "+i" "1+2i" "--1" "٣"))
        ()))

;; Doubles of every size read back as themselves, in any radix.
(define (any-double)
  (inexact (* (random (expt 2 53)) (expt 2 (- (random 2045) 1074)))))

(define (reads-back? number radix)
  (eqv? (string->number (number->string number radix) radix) number))

(define (unfaithful count radix)
  (remove (lambda (number) (reads-back? number radix))
          (list-tabulate count (lambda (i) (any-double)))))

(check ((unfaithful 2000 10) ())
       ((append-map (lambda (radix) (unfaithful 20 radix)) '(2 3 16 36)) ()))

(report)
