;; out: (+ (+ (* 0 x) (* 3 1)) (+ (* 1 (* x x)) (* x (+ (* 1 x) (* x 1)))))
;; out: 15
#!fold-case
;; Table-driven differentiation, in capitals and with an unhygienic macro.
(DEFINE *RULES* '())

(DEFINE-MACRO (DEFRULE OPERATOR . BODY)
  `(SET! *RULES* (CONS (CONS ',OPERATOR (LAMBDA (U V) ,@BODY)) *RULES*)))

(DEFRULE + (LIST '+ (DERIVE U) (DERIVE V)))
(DEFRULE * `(+ (* ,(DERIVE U) ,V) (* ,U ,(DERIVE V))))

(DEFINE (DERIVE TERM)
  (COND ((NOT (PAIR? TERM)) (IF (EQ? TERM 'X) 1 0))
        ((ASSQ (CAR TERM) *RULES*) => (LAMBDA (RULE) (APPLY (CDR RULE) (CDR TERM))))
        (ELSE (ERROR 'DERIVE "no rule for" TERM))))

(DEFINE SLOPE (DERIVE '(+ (* 3 X) (* X (* X X)))))
(WRITE SLOPE)
(NEWLINE)
(WRITE (EVAL `(LET ((X 2)) ,SLOPE) (SCHEME-REPORT-ENVIRONMENT 5)))
(NEWLINE)
