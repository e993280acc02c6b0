;;; The list procedures of R7RS. They wait for futures wherever they have to look at one.

;; `who` and `expected` are strings, here and wherever the library passes them on.
(define (%expected who expected got)
  (error (string-append who ": expected " expected ", got") got))

;; Returns the value if it passes.
(define (%check acceptable? value who expected)
  (if (acceptable? value)
      value
      (%expected who expected value)))

(define (%index? value)
  (and (exact-integer? value) (>= value 0)))

(define (%check-index value who)
  (%check %index? value who "an exact integer from 0 up"))

(define (%not-a-list who list)
  (%expected who "a list" list))

;; For a walk that has reached the non-pair `rest`: returns `result` if the list was proper.
(define (%at-end rest result who list)
  (if (null? rest)
      result
      (%not-a-list who list)))

;; The same complaint from a walk that lets go of the start of its list, so that a list which grows
;; as it is walked takes no space. `end` is the non-pair that it came to, after a pair if `moved?`.
(define (%bad-end who end moved?)
  (if moved?
      (error (string-append who ": expected a list, got one that ends in a dot and") end)
      (%not-a-list who end)))

(define (void . ignored)
  (if #f #f))

;;; Measuring

;; The length of a list, and otherwise the symbol `dotted` or `circular`.
(define (%list-shape list)
  (let walk ((fast list) (slow list) (count 0))
    (if (pair? fast)
        (let ((next (cdr fast)))
          (cond ((not (pair? next)) (if (null? next) (+ count 1) 'dotted))
                ((eq? next slow) 'circular)
                (else (walk (cdr next) (cdr slow) (+ count 2)))))
        (if (null? fast) count 'dotted))))

(define (%length who list)
  (let ((shape (%list-shape list)))
    (if (or (eq? shape 'dotted) (eq? shape 'circular))
        (%not-a-list who list)
        shape)))

(define (length list)
  (%length "length" list))

(define (list? value)
  (number? (%list-shape value)))

;; A walk calls this once, after many steps, so that short lists do not pay for the check.
(define (%refuse-circular who list)
  (if (eq? (%list-shape list) 'circular)
      (%not-a-list who list)))

;;; Building

(define (make-list count . fill)
  (let ((item (if (pair? fill) (car fill) 0)))
    (let build ((count (%check-index count "make-list")) (result '()))
      (if (= count 0)
          result
          (build (- count 1) (cons item result))))))

(define (%reverse-onto who list tail)
  (let walk ((rest list) (result tail) (steps 0))
    (cond ((pair? rest)
           (if (= steps 10000) (%refuse-circular who list))
           (walk (cdr rest) (cons (car rest) result) (+ steps 1)))
          ((null? rest) result)
          (else (%not-a-list who list)))))

(define (reverse list)
  (%reverse-onto "reverse" list '()))

;; Copies a chain of at least one pair, with the same end, and returns the last pair of the copy.
;; `first` is the copy of the first pair.
(define (%copy-rest! who list first)
  (let walk ((last first) (rest (cdr first)) (steps 0))
    (if (pair? rest)
        (let* ((following (cdr rest))
               (next (cons (car rest) following)))
          (if (= steps 10000) (%refuse-circular who list))
          (set-cdr! last next)
          (walk next following (+ steps 1)))
        last)))

(define (list-copy list)
  (if (pair? list)
      (let ((first (cons (car list) (cdr list))))
        (%copy-rest! "list-copy" list first)
        first)
      list))

(define (%append-two list tail)
  (if (pair? list)
      (let* ((first (cons (car list) (cdr list)))
             (last (%copy-rest! "append" list first)))
        (set-cdr! last (%at-end (cdr last) tail "append" list))
        first)
      (%at-end list tail "append" list)))

(define (%join-lists join-two lists)
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        (else (join-two (car lists) (%join-lists join-two (cdr lists))))))

(define (append . lists)
  (%join-lists %append-two lists))

;;; Indexing

;; `extra` is 1 when there must be an element at the index, and otherwise 0.
(define (%list-drop who list index extra)
  (let walk ((rest list) (left (%check-index index who)))
    (cond ((pair? rest) (if (= left 0) rest (walk (cdr rest) (- left 1))))
          ((= (+ left extra) 0) rest)
          ((< (- index left) extra)
           (if (null? rest)
               (error (string-append who ": the list is empty, so it has no index") index)
               (%not-a-list who rest)))
          (else
           (%expected who
                      (string-append "an index from 0 to " (number->string (- index left extra)))
                      index)))))

(define (list-tail list index)
  (%list-drop "list-tail" list index 0))

(define (list-ref list index)
  (car (%list-drop "list-ref" list index 1)))

(define (list-set! list index item)
  (set-car! (%list-drop "list-set!" list index 1) item))

;;; Searching

;; The first tail of `list` whose first element, named `item`, satisfies `found?`.
(define-syntax %search-list
  (syntax-rules ()
    ((_ who (item list) found?)
     (let walk ((rest list))
       (if (pair? rest)
           (let ((item (car rest)))
             (if found? rest (walk (cdr rest))))
           (if (null? rest) #f (%not-a-list who list)))))))

;; The first entry of `alist` whose key, named `key`, satisfies `found?`.
(define-syntax %search-alist
  (syntax-rules ()
    ((_ who (key alist) found?)
     (let ((tail (%search-list who (entry alist)
                   (if (pair? entry)
                       (let ((key (car entry))) found?)
                       (%expected who "a list of pairs" alist)))))
       (and tail (car tail))))))

(define (memq wanted list)
  (%search-list "memq" (item list) (eq? wanted item)))

(define (memv wanted list)
  (%search-list "memv" (item list) (eqv? wanted item)))

(define (member wanted list . comparison)
  (let ((same? (if (pair? comparison) (car comparison) equal?)))
    (%search-list "member" (item list) (same? wanted item))))

(define (assq wanted alist)
  (%search-alist "assq" (key alist) (eq? wanted key)))

(define (assv wanted alist)
  (%search-alist "assv" (key alist) (eqv? wanted key)))

(define (assoc wanted alist . comparison)
  (let ((same? (if (pair? comparison) (car comparison) equal?)))
    (%search-alist "assoc" (key alist) (same? wanted key))))

;;; Mapping. Results are never changed in place, so re-entering a map leaves earlier ones alone.

(define (%map-one who f list)
  (let walk ((rest list))
    (if (pair? rest)
        (let ((result (f (car rest))))
          (cons result (walk (cdr rest))))
        (%at-end rest '() who list))))

;; Whether a walk along several lists can go on. It ends with the shortest.
(define (%all-pairs? who rests lists)
  (cond ((null? rests) #t)
        ((pair? (car rests)) (%all-pairs? who (cdr rests) (cdr lists)))
        (else (%at-end (car rests) #f who (car lists)))))

(define (%cars lists)
  (if (null? lists) '() (cons (caar lists) (%cars (cdr lists)))))

(define (%cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (%cdrs (cdr lists)))))

(define (%map who f list more)
  (if (null? more)
      (%map-one who f list)
      (let ((lists (cons list more)))
        (let walk ((rests lists))
          (if (%all-pairs? who rests lists)
              (let ((result (apply f (%cars rests))))
                (cons result (walk (%cdrs rests))))
              '())))))

(define (map f list . more)
  (%map "map" f list more))

(define (for-each f list . more)
  (if (null? more)
      (let ((moved? (pair? list)))
        (let walk ((rest list))
          (cond ((pair? rest)
                 (f (car rest))
                 (walk (cdr rest)))
                ((not (null? rest)) (%bad-end "for-each" rest moved?)))))
      (let ((lists (cons list more)))
        (let walk ((rests lists))
          (if (%all-pairs? "for-each" rests lists)
              (begin
                (apply f (%cars rests))
                (walk (%cdrs rests))))))))
