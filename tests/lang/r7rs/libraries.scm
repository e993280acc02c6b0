;; out: 19 passed
;; R7RS 5.2 and 5.6.
(import (scheme base) (scheme eval) (paisim))
(include "../data/checks.inc")

(define-library (log)
  (export note! (rename entries logged))
  (import (scheme base))
  (begin (define entries '())
         (define (note! what) (set! entries (cons what entries)))))

(define-library (counter 1)
  (export next! bump! total (rename next! advance!) describe car)
  (import (scheme base) (log))
  (begin (note! 'counter)
         (define total 0)
         (define (next!) (set! total (step total)) total)
         (define (step n) (+ n 1))
         (define (describe) (list 'library (abs -1)))
         (define (abs n) 'own-abs)
         (define-syntax bump! (syntax-rules () ((_) (set! total (step total))))))
  (cond-expand ((library (log)) (export found) (begin (define found 'yes)))
               (else)))

(import (log))
(check (logged ()))
(import (counter 1) (prefix (only (counter 1) next! describe) c:)
        (prefix (rename (only (scheme base) car cdr) (car cdr) (cdr car)) swapped-))
(check (logged (counter)) ((list (next!) (advance!) (c:next!) total) (1 2 3 3))
       ((let ((step #f)) (bump!) total) 4) (found yes) ((swapped-cdr '(1 . 2)) 1))

;; The program's definition is its own, also for a procedure above it.
(define (early) (describe))
(define original describe)
(define (describe) 'program)
(check ((list (early) (original) (c:describe)) (program (library own-abs) (library own-abs)))
       ((abs -1) 1))

;; An import replaces a built-in macro, whatever the order.
(define-library (sequential)
  (export future)
  (begin (define-syntax future (syntax-rules () ((_ e) (list 'now e))))))
(import (sequential) (paisim base))
(check ((future 1) (now 1)))

;; Processes that import at once share one run of the body.
(define-library (slow)
  (export token)
  (import (log))
  (begin (compute 5000) (note! 'slow) (define token (list 'token))))
(check ((apply eq? (pmapcar (lambda (i) (eval 'token (environment '(slow)))) '(1 2))) #t)
       (logged (slow counter)))

(define-library (hollow) (export nothing))
(define-library (hen) (import (egg)))
(define-library (egg) (import (hen)))
(check ((eval 'total (environment '(except (counter 1) next!))) 4)
       ((eval 'next! (environment '(except (counter 1) next!))) ("unbound variable:" next!))
       ((eval '(set! total 0))
        ("set!: only its own library may assign the imported variable" total))
       ((environment '(only (log) entries)) ("import: there is no entries in" (log)))
       ((environment '(hollow)) ("import: nothing is exported but never defined by" (hollow)))
       ((environment '(hen))
        ("import: a library imports itself, directly or through others:" (hen)))
       ((environment 'base) ("expected a library name such as (scheme base), got" base))
       ((eval '(let () (import (log)) 1)) ("import: allowed only at top level:" (import (log)))))

(report)
