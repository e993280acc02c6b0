;; stress: no
;; out: 54 passed
(load "checks.inc")

(define (message thunk)
  (car (outcome thunk)))

(check ((list (cadr '(1 2)) (cdaar '(((1 . 2)))) (cadddr '(1 2 3 4))) (2 2 4))
       ((caddr '(1 2)) ("caddr: expected a pair as the cddr of" (1 2)))
       ((car '()) ("car: expected a pair, got" ()))
       ((map list? (list '() '(a) '(a b) '(a . b) '(a b . c) 'a)) (#t #t #t #f #f #f))
       ((map list? (list (circular 1) (circular 1 2) (cons 0 (circular 1 2 3)))) (#f #f #f))
       ((map length '(() (a) (a (b) (c d)))) (0 1 3))
       ((length '(1 . 2)) ("length: expected a list, got" (1 . 2)))
       ((map (lambda (f) (message (lambda () (f (circular 1 2)))))
             (list length reverse list-copy last-pair list->vector (lambda (l) (append l '()))))
        ("length: expected a list, got" "reverse: expected a list, got"
         "list-copy: expected a list, got" "last-pair: expected a list, got"
         "list->vector: expected a list, got" "append: expected a list, got")))

(check ((list (append) (append 'a) (append '() 'a) (append '(a) '() '(b c) 'd)) (() a a (a b c . d)))
       ((let ((tail (list 2))) (eq? (cdr (append '(1) tail)) tail)) #t)
       ((append '(1 . 2) '(3)) ("append: expected a list, got" (1 . 2)))
       ((list (reverse '(a (b c) d)) (make-list 2 'x) (cons* 1 2 '(3))) ((d (b c) a) (x x) (1 2 3)))
       ((let* ((old (cons* 1 2 3)) (new (list-copy old))) (set-car! (cdr new) 'b) (list old new))
        ((1 2 . 3) (1 b . 3)))
       ((list (list-tail '(a b) 2) (list-ref '(a b c) 2) (list-ref (circular 1 2) 5)) (() c 2))
       ((let ((items (list 1 2))) (list-set! items 1 'x) items) (1 x))
       ((list-ref '(a b) 2) ("list-ref: expected an index from 0 to 1, got" 2))
       ((list-tail '(a b) 3) ("list-tail: expected an index from 0 to 2, got" 3))
       ((list-ref '() 0) ("list-ref: the list is empty, so it has no index" 0)))

(check ((list (memq 'b '(a b c)) (memq 'd '(a)) (memv 1.5 '(1 1.5))) ((b c) #f (1.5)))
       ((list (member '(a) '(b (a))) (member 2 '(1 2 3) <)) (((a)) (3)))
       ((list (assq 'b '((a 1) (b 2))) (assv 5 '((2 3))) (assoc "a" '(("a")))) ((b 2) #f ("a")))
       ((assoc 2.0 '((1 1) (2 4)) =) (2 4))
       ((assq 'a '(1)) ("assq: expected a list of pairs, got" (1))))

(define (visits walker . lists)
  (let ((seen '()))
    (apply walker (lambda items (set! seen (cons items seen))) lists)
    (reverse seen)))

(define (results-of-reentering mapper items)
  (let ((again #f) (results '()))
    (let ((result (mapper (lambda (x) (call/cc (lambda (k) (if (= x 2) (set! again k)) x))) items)))
      (set! results (cons result results))
      (if (null? (cdr results)) (again 20) results))))

(check ((map + '(1 2 3) '(10 20)) (11 22))
       ((map * (circular 1 -1) '(1 2 3)) (1 -2 3))
       ((list (visits map '(1 2)) (visits for-each '(1 2) '(a b c))) (((1) (2)) ((1 a) (2 b))))
       ((results-of-reentering map '(1 2 3)) ((1 20 3) (1 2 3)))
       ((results-of-reentering vector-map #(1 2 3)) (#(1 20 3) #(1 2 3)))
       ((map - 5) ("map: expected a list, got" 5))
       ((for-each + '(1) 5) ("for-each: expected a list, got" 5)))

(check ((list (iota 3) (iota 3 1) (iota 2 0 1/2)) ((0 1 2) (1 2 3) (0 1/2)))
       ((list (filter odd? '(1 2 3)) (remove odd? '(1 2)) (delete 2 '(1 2 3 2))) ((1 3) (2) (1 3)))
       ((all-values (partition odd? '(1 2 3))) ((1 3) (2)))
       ((list (fold cons* '() '(a b) '(1 2)) (fold-right cons* '() '(a b) '(1 2)))
        ((b 2 a 1) (a 1 b 2)))
       ((list (fold-left list 0 '(1 2)) (fold-left list 0 '(1) '(2))) (((0 1) 2) (0 1 2)))
       ((list (fold-right cons 0 '(1 2)) (reduce - 0 '(1 2 4)) (reduce + 0 '())) ((1 2 . 0) 3 0))
       ((list (append! (list 1) '() (list 2) 3) (reverse! (list 1 2 3))) ((1 2 . 3) (3 2 1)))
       ((list (last-pair '(1 2 . 3)) (last '(1 2)) (take '(1 2 3) 2)) ((2 . 3) 2 (1 2)))
       ((list (any odd? '()) (any memq '(a b) '((b) (b))) (every odd? '())) (#f (b) #t))
       ((list (every 1+ '(1 2)) (every odd? '(2 a))) (3 #f))
       ((list (list-index even? '(1 2)) (list-index = '(1) '(2)) (count odd? '(1 2 3))) (1 #f 2))
       ((list (find even? '(1 2)) (filter-map assq '(a b) '(((a)) ()))) (2 ((a)))))

;; A list whose every pair and element is a future.
(define (promised . items)
  (future (if (null? items) '() (cons (future (car items)) (apply promised (cdr items))))))

(check ((list (length (promised 1 2 3)) (list? (promised 1)) (caddr (promised 1 2 3))) (3 #t 3))
       ((append (promised 1 2) (reverse (promised 3 4))) (1 2 4 3))
       ((map + (promised 1 2) (promised 3 4)) (4 6))
       ((list (memq 'b (promised 'a 'b)) (assv 2 (promised (promised 2 3)))) ((b) (2 3)))
       ((list (list->vector (promised 1)) (list->string (promised #\a #\b))) (#(1) "ab"))
       ((sort (promised 2 3 1) <) (1 2 3))
       ((let ((never (future (suspend)))) (vector-length (list->vector (list never never)))) 2))

(define (by-car a b)
  (< (car a) (car b)))

(check ((list (sort '(3 1 2) <) (sort > #(3 1 2)) (list-sort < '())) ((1 2 3) #(3 2 1) ()))
       ((sort '((2 a) (1 b) (2 c) (1 d) (2 e)) by-car) ((1 b) (1 d) (2 a) (2 c) (2 e)))
       ((let ((l (list 2 3 1)) (v (vector 2 1))) (sort! l <) (sort! v <) (list l v))
        ((1 2 3) #(1 2)))
       ((equal? (sort (map (lambda (i) (modulo (* i 37) 1000)) (iota 1000)) <) (iota 1000)) #t)
       ((sort 5 <) ("sort: expected a list or a vector, got" 5)))

(report)
