;; out: 8 passed
;; err: time:
;; What programs for older Schemes expect.
(include "../data/checks.inc")

(define level 0)
(define (current-level) level)
(define t 'free-for-programs)

(check ((list (fluid-let ((level 1) (t level)) (list (current-level) t)) level) ((1 0) 0))
       ((begin (call/cc (lambda (k) (fluid-let ((level 2)) (k 0)))) level) 0)
       ((let ((again #f) (seen '()))
          (fluid-let ((level 3))
            (call/cc (lambda (k) (set! again k)))
            (set! level (+ level 1))
            (set! seen (cons level seen)))
          (if (null? (cdr seen)) (again #f) (cons level seen)))
        (0 5 4))
       ((list (1+ 1) (-1+ 1) (add1 1) (sub1 1)) (2 0 2 0))
       ((all-values (time (values 1 2))) (1 2))
       ((map (lambda (now) (let ((start (now))) (compute 1000) (< start (now))))
             (list runtime real-time current-time))
        (#t #t #t))
       ((receive (a . more) (values 1 2) more) (2))
       (nil ("unbound variable:" nil)))

(report)
