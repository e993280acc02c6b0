;; out: 37 passed
;; What chapters 2, 4 and 5 of R7RS add to R5RS.
(import (scheme base) (scheme case-lambda) (scheme lazy) (scheme write))
(include "../data/checks.inc")

;; 2 Lexical conventions
(check ((list #true #false #;(skipped) #| a #| nested |# comment |# 1) (#t #f 1))
       ((symbol->string '|a\x20;b|) "a b") ((string->list "\x41;\t\
                                                           b") (#\A #\tab #\b))
       ((map char->integer '(#\alarm #\delete #\escape #\null #\x3bb)) (7 127 27 0 955))
       ((let ((x '(#0=(a) #0#))) (eq? (car x) (cadr x))) #t)
       ('(#!fold-case LOUD #!no-fold-case Mixed) (loud Mixed)))

;; 4.2.1 to 4.2.5
(check ((case 5 ((5) => -) (else 0)) -5) ((case 6 ((5) 0) (else => list)) (6))
       ((when 1 2 3) 3) ((unless #f 2 3) 3)
       ((cond-expand (other 1) ((and r7rs (not other) (or other ratios)) 2) (else 3)) 2)
       ((cond-expand ((library (no such)) 1) ((or) 2) ((library (scheme cxr)) 3)) 3)
       ((letrec* ((a 1) (b (+ a 1))) b) 2)
       ((let ((a 1)) (let-values (((a . b) (values 2 3)) (c (values a))) (list a b c))) (2 (3) (1)))
       ((let*-values (((a) 2) ((b c) (values a a))) (+ b c)) 4)
       ((force (make-promise (make-promise 1))) 1) ((map promise? (list (delay 1) 1)) (#t #f))
       ((promise? (force (delay (delay 1)))) #t))

;; 4.2.6 Parameters
(define width (make-parameter 1 (lambda (n) (* n 10))))
(check ((list (width) (parameterize ((width 2)) (width)) (width)) (10 20 10))
       ((begin (call/cc (lambda (k) (parameterize ((width 3)) (k 0)))) (width)) 10)
       ((let ((seen '()) (again #f))
          (parameterize ((width 4))
            (call/cc (lambda (k) (set! again k)))
            (set! seen (cons (width) seen)))
          (set! seen (cons (width) seen))
          (if (< (length seen) 4) (again #f) seen))
        (10 40 10 40)))

;; 4.2.7 guard, and 4.2.9 case-lambda
(define arity (case-lambda (() 0) ((a) 1) ((a b . more) more)))
(check ((guard (e ((memv e '(1 2)) => length)) (raise 1)) 2) ((guard (e ((+ e 1))) (raise 1)) 2)
       ((guard (outer (#t (list outer))) (guard (inner ((string? inner) 0)) (raise 'up))) (up))
       ((guard (e (else (width))) (parameterize ((width 5)) (raise 0))) 10)
       ((all-values (guard (e (#f 0)) (values 1 2))) (1 2))
       ((list (arity) (arity 1) (arity 1 2 3)) (0 1 (3))))

;; 4.3.2 Patterns
(define-syntax ends (syntax-rules () ((_ a _ ... z . tail) '(a z tail))))
(define-syntax own-dots (syntax-rules etc () ((_ a etc) '(a etc ...))))
(define-syntax define-lister
  (syntax-rules ()
   ((_ name) (define-syntax name (syntax-rules () ((_ a (... ...)) '(a (... ...))))))))
(define-lister lister)
(define-syntax underscore? (syntax-rules (_) ((m _) #t) ((m other) #f)))
(check ((ends 1 2 3 4 . 5) (1 4 5)) ((own-dots 1 2) (1 2 ...)) ((lister 1 2) (1 2))
       ((list (underscore? _) (underscore? 1)) (#t #f))
       ((eval '(syntax-error "wrong:" 1 (2))) ("wrong:" 1 (2))))

;; 5.3.3 and 5.5, with built-in names that are used before they are defined
(define (early) (list (future 1) (measure (time 2))))
(define-values (future . others) (values - 2 3))
(define-record-type lap (time seconds) lap? (seconds measure set-seconds!) (note note-of))
(check ((early) (-1 2)) (others (2 3)) ((map lap? (list (time 1) (vector 1))) (#t #f))
       ((let ((r (time 1))) (set-seconds! r 7) (list (measure r) (vector? r))) (7 #f))
       ((let () (define-values () (values)) (define-values all (values 1 2)) all) (1 2)))

(report)
