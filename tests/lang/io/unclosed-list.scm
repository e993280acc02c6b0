;; An unclosed list is reported at its opening parenthesis.
;; exit: 1
;; err: unclosed-list.scm:6:1
;; err: a ) may be missing before line 9

(define (square x)
  (* x x)

(display (square 2))
