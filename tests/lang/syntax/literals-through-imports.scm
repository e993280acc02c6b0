;; out: 20 checks
;; A literal matches a name with the same binding, however either is spelled.
(load "checks.inc")

(define-library (route)
  (export kind via stop (rename via through) (rename else otherwise) (rename ... etc)
          (rename _ any-form) (rename car head))
  (import (scheme base))
  (begin
    (define-syntax via (syntax-rules ()))
    (define stop 0)
    (define private 0)
    (define-syntax kind
      (syntax-rules (via stop private free else car)
        ((_ via) 'via)
        ((_ stop) 'stop)
        ((_ private) 'private)
        ((_ free) 'free)
        ((_ else) 'else)
        ((_ car) 'car)
        ((_ x) 'other)))))
(define-library (relay)
  (export (rename through by-way-of))
  (import (route)))
(import (prefix (route) r:) (relay) (prefix (scheme base) s:))

(check '(via via via other) (list (r:kind r:via) (r:kind r:through) (r:kind by-way-of) (r:kind via)))
(check '(stop other other) (list (r:kind r:stop) (r:kind stop) (r:kind private)))
(check '(else else else) (list (r:kind else) (r:kind s:else) (r:kind r:otherwise)))
(check '(car car car other) (list (r:kind car) (r:kind s:car) (r:kind r:head) (r:kind cdr)))
(check 'other (let ((r:via 1)) (r:kind r:via)))

;; Unbound names go by their spelling, even once mentioned.
(define (mentions-it) free)
(check 'free (r:kind free))
(eval '(define free 1))
(check 'other (r:kind free))

;; The keywords of the built-in forms.
(check '(1 2 3) (list (cond (s:else 1)) (case 0 (r:otherwise 2)) (cond (2 s:=> 1+))))
(check 1 (case 0 (s:else s:=> 1+)))
(check '(1 2) (list (guard (e (s:else e)) (raise 1)) (guard (e (e s:=> 1+)) (raise 1))))
(check '(1 2) (list (pcond (#f 0) (r:otherwise 1)) (pcond# (1 s:=> 1+))))
(check 1 (s:cond-expand (no-such-feature 0) (s:else 1)))
(check '(1 2 3) (s:quasiquote ((s:unquote 1) (s:unquote-splicing '(2 3)))))
(define-syntax rest-of-it (syntax-rules () ((m s:_ r:any-form x r:etc) '(x s:...))))
(check '(3 4) (rest-of-it 1 2 3 4))

;; A name that is defined anew is a keyword no more.
(define-library (own-words)
  (export results)
  (import (except (scheme base) else => _ ...))
  (begin
    (define else #f)
    (define => 'arrow)
    (define _ 0)
    (define ... 0)
    (define-syntax swap (syntax-rules () ((m _ ...) (list ... _))))
    (define results
      (list (cond (else 'keyword) (#t 'variable))
            (guard (e (else 'keyword) (#t 'variable)) (raise 0))
            (cond (#t => 'variable))
            (swap 1 2)))))
(import (own-words))
(check '(variable variable variable (2 1)) results)

;; A macro's own keyword is not the user's variable.
(define-library (choice)
  (export either)
  (import (scheme base))
  (begin (define-syntax either (syntax-rules () ((_ a b) (cond (a => values) (else b)))))))
(import (choice))
(define => #f)
(check 2 (either #f 2))
(check 3 (cond (1 => 3)))

;; A top-level name that a macro introduces is the user's, unless the macro is from a library.
(define-syntax define-hidden (syntax-rules () ((_ value) (define hidden value))))
(define hidden 1)
(define-hidden 2)
(check 2 hidden)
(define-library (hiding)
  (export define-getter)
  (import (scheme base))
  (begin (define-syntax define-getter
           (syntax-rules () ((_ name value) (begin (define hidden value) (define (name) hidden)))))))
(import (hiding))
(define-getter get 3)
(check 3 (get))
(check 2 hidden)

(report)
