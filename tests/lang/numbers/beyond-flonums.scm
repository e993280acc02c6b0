;; out: 26 passed
;; An exact number that no flonum can hold still gives the right inexact result.
(load "../data/checks.inc")

(define big (expt 10 400))
(define tiny (/ big))
(define vast (expt 10 6000))

(define (near? got expected)
  (<= (abs (- got expected)) (* 4e-16 (abs expected))))

(check ((list (* big 1e-300) (* 1e300 tiny) (/ big 1e300) (/ 1e300 big) (/ tiny 1e-300))
        (1e100 1e-100 1e100 1e-100 1e-100))
       ((list (* 2 big 1e-300 2) (* 1e-300 big 1e200 tiny)) (4e100 1e-100))
       ((list (+ (expt 2 1024) (- (expt 2. 1023))) (- (expt 2. 1023) (expt 2 1024)))
        (8.98846567431158e307 -8.98846567431158e307))
       ((list (* big 0.0) (* -0.0 big) (/ 0.0 tiny) (/ (- tiny) 0.0)) (0.0 -0.0 0.0 -inf.0))
       ((list (* tiny +inf.0) (/ +inf.0 big) (/ big -inf.0) (- big +inf.0) (+ big +nan.0))
        (+inf.0 +inf.0 -0.0 -inf.0 +nan.0))
       ((list (* big 1.0) (* tiny -1.0) (+ 1.0 tiny)) (+inf.0 -0.0 1.0))
       ((list (< 1e308 big +inf.0) (< 0.0 tiny 5e-324) (= big +inf.0)) (#t #t #f))
       ((list (inexact (/ (+ big 1) (* 2 big))) (sqrt (+ big 1)) (sqrt (/ (+ big 1))))
        (0.5 1e200 1e-200))
       ((list (quotient (expt 2 1030) (expt 2. 1020)) (remainder big 3.0)) (1024.0 1.0)))

(check ((list (log big 10) (log tiny 10) (log (expt 2 5000) 2) (log 10 big) (log vast big))
        (400.0 -400.0 5000.0 0.0025 15.0))
       ((near? (log big) 921.0340371976183) #t)
       ((log (+ 1 (expt 10 -30))) 1e-30)
       ((list (expt big 0.5) (expt big 1/4) (expt tiny -0.5)) (1e200 1e100 1e200))
       ((near? (expt vast 1/100) 1e60) #t)
       ((list (expt 0.0 tiny) (expt +inf.0 tiny) (expt 2.0 tiny) (expt 1.0 vast) (expt 0.5 big))
        (0.0 +inf.0 1.0 1.0 0.0))
       ((list (expt -1.0 (+ big 1)) (expt (- big) -1.0) (expt big 0.0)) (-1.0 -0.0 1.0))
       ((near? (expt (+ 1 (expt 10 -300)) 1e300) (exp 1)) #t))

(check ((map near?
             (list (atan big (* 2 big)) (atan (- tiny) (- tiny)) (atan vast (* 2 vast)))
             (list (atan 1 2) (atan -1 -1) (atan 1 2)))
        (#t #t #t))
       ((list (atan 1e300 big) (atan big +inf.0) (atan 0.0 tiny)) (1e-100 0.0 0.0))
       ((list (= (atan tiny 0.0) (atan 1 0)) (= (angle (- tiny)) (angle -1))) (#t #t))
       ((near? (sin (expt 10 22)) (sin 1e22)) #t)
       ((near? (tan (- (expt 2 1000))) (tan (- (expt 2. 1000)))) #t)
       ;; The formula for a doubled angle carries the check beyond the flonums.
       ((near? (sin (expt 2 1024)) (* 2 (sin (expt 2. 1023)) (cos (expt 2. 1023)))) #t)
       ((< (abs (- (cos (+ big 1)) (- (* (cos big) (cos 1)) (* (sin big) (sin 1))))) 1e-15) #t)
       ((sin (expt 2 200000)) ("sin: the angle is too big: the limit is 131072 bits"))
       ((car (outcome (lambda () (asin (+ 1 tiny)))))
        "asin: there are no complex numbers, so there is no result for"))

(report)
