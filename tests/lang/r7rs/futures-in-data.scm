;; out: 101 passed
;; Each call gives the same when every argument, and every part of one, is an unfinished future.
(include "../data/checks.inc")

(define (later value) (future (begin (compute 2000) value)))

(define (rebuild wrap value)
  (let walk ((value value))
    (wrap (cond ((pair? value) (cons (walk (car value)) (walk (cdr value))))
                ((vector? value) (vector-map walk value))
                ((string? value) (string-copy value))
                ((bytevector? value) (bytevector-copy value))
                (else value)))))

;; The arguments are part of the result, since the call may change them.
(define (result-with wrap f arguments)
  (let ((arguments (map (lambda (each) (rebuild wrap each)) arguments)))
    (list (all-values (apply (wrap f) arguments)) arguments)))

(define-syntax same-with-futures
  (syntax-rules ()
    ((_ (f argument ...) ...)
     (begin (compare '(f argument ...)
                     (outcome (lambda () (result-with later f (list `argument ...))))
                     (result-with values f (list `argument ...)))
            ...))))

(define (later-odd? n) (later (odd? n)))
(define (later-< a b) (later (< a b)))
(define (printed printer value) (call-with-output-string (lambda (port) (printer value port))))

(same-with-futures
 (length (1 2 3)) (list? (1 2)) (list? (1 . 2)) (append (1) () (2 3) (4)) (reverse (1 2 3))
 (list-tail (1 2 3) 2) (list-ref (1 2 3) 2) (list-set! (1 2) 1 x) (list-copy (1 2 . 3))
 (make-list 2 x) (cadr (1 2)) (cdadar ((1 (2 3)))) (cadddr (1 2 3 4)) (set-cdr! (1) 2)
 (memq b (a b)) (memv 2.5 (1 2.5)) (member (2) ((1) (2))) (member 1 (0 2) ,later-<)
 (assq b ((a . 1) (b . 2))) (assv 2 ((1) (2))) (assoc "b" (("a") ("b")))
 (assoc 1 ((0) (2)) ,later-<)
 (map ,- (1 2)) (map ,+ (1 2) (3 4)) (for-each ,+ (1 2) (3 4)) (apply ,+ 1 (2 3))
 (equal? (1 #(2 (3)) "s") (1 #(2 (3)) "s")) (eq? a a) (eqv? 1.5 1.5) (not #f) (null? ())
 (iota 3 1 2) (list-tabulate 2 ,-) (last (1 2)) (last-pair (1 2)) (take (1 2 3) 2) (drop (1 2) 1)
 (append! (1) () (2)) (append-reverse (1 2) (3)) (append-map ,values ((1) (2))) (reverse! (1 2 3))
 (fold ,+ 0 (1 2) (3 4)) (fold-left ,- 0 (1 2)) (fold-right ,cons () (1 2)) (reduce ,+ 0 (1 2))
 (count ,later-odd? (1 2 3)) (filter ,later-odd? (1 2 3)) (remove ,later-odd? (1 2 3))
 (filter-map ,later-odd? (1 2)) (partition ,later-odd? (1 2)) (delete 2 (1 2))
 (delete-duplicates (1 2 1)) (find ,later-odd? (2 3)) (any ,later-odd? (2 3))
 (every ,later-odd? (1 2 3)) (list-index ,later-odd? (2 3))
 (sort (3 1 2) ,later-<) (sort #(3 1 2) ,<) (sort! #(2 1) ,<) (list-sort ,< (2 1))
 (vector-sort ,< #(2 1)) (vector-sort! #(2 1) ,<)
 (list->vector (1 2)) (vector->list #(1 2 3) 1 2) (vector-ref #(1 2) 1) (vector-set! #(1) 0 2)
 (vector-length #(1)) (make-vector 2 0) (vector-map ,+ #(1) #(2)) (vector-for-each ,- #(1))
 (vector-append #(1) #(2)) (vector-copy #(1 2) 1) (vector-copy! #(1 2) 0 #(3)) (vector-fill! #(1) 0)
 (list->string (#\a #\b)) (string->list "ab" 1) (vector->string #(#\a #\b) 1) (string #\a #\b)
 (string->vector "ab") (string-append "a" "b") (substring "abc" 1 2) (string<? "a" "b" "c")
 (string-map ,later "ab") (string-for-each ,char-upcase "ab") (string-set! "a" 0 #\b)
 (string-fill! "ab" #\c 1) (string-copy! "ab" 1 "c") (make-string 2 #\a) (string->symbol "a")
 (symbol-append a b) (string->number "10" 2) (bytevector 1 2) (bytevector-append #u8(1) #u8(2))
 (bytevector-u8-set! #u8(1) 0 2) (make-bytevector 2 1) (utf8->string #u8(97)) (max 1 2)
 (hash (1 #(2) "s")) (eval (+ 1 (* 2 3))) (printed ,write (1 #("s" (#\a)) . 2))
 ((lambda (entries) (hash-table-ref (alist->hash-table entries) '(1))) (((1) . 2))))

(report)
