;;; List procedures beyond R7RS that classic programs expect, as in SRFI 1 where that has them.

(define (iota count . options)
  (let ((start (if (pair? options) (car options) 0))
        (step (if (and (pair? options) (pair? (cdr options))) (cadr options) 1)))
    (%tabulate (%check-index count "iota") (lambda (i) (+ start (* i step))))))

(define (list-tabulate count f)
  (%tabulate (%check-index count "list-tabulate") f))

(define (%tabulate count f)
  (let build ((i (- count 1)) (result '()))
    (if (< i 0)
        result
        (build (- i 1) (cons (f i) result)))))

;;; Parts of a list

(define first car)
(define second cadr)
(define third caddr)
(define fourth cadddr)

(define (%last-pair who list)
  (let walk ((rest (%check pair? list who "a pair")) (steps 0))
    (if (= steps 10000) (%refuse-circular who list))
    (if (pair? (cdr rest))
        (walk (cdr rest) (+ steps 1))
        rest)))

(define (last-pair list)
  (%last-pair "last-pair" list))

(define (last list)
  (car (%last-pair "last" list)))

(define (%list-take who list count)
  (%list-drop who list count 0)
  (let walk ((rest list) (count count))
    (if (= count 0)
        '()
        (cons (car rest) (walk (cdr rest) (- count 1))))))

(define (list-head list count)
  (%list-take "list-head" list count))

(define (take list count)
  (%list-take "take" list count))

(define (drop list count)
  (%list-drop "drop" list count 0))

;;; Joining and reversing

(define (%append-two! list tail)
  (if (pair? list)
      (let ((last (%last-pair "append!" list)))
        (set-cdr! last (%at-end (cdr last) tail "append!" list))
        list)
      (%at-end list tail "append!" list)))

(define (append! . lists)
  (%join-lists %append-two! lists))

(define (append-reverse list tail)
  (%reverse-onto "append-reverse" list tail))

(define (append-map f list . more)
  (%join-lists %append-two (%map "append-map" f list more)))

(define (reverse! list)
  ;; Checking first leaves a faulty list as it was.
  (%length "reverse!" list)
  (let walk ((rest list) (result '()))
    (if (pair? rest)
        (let ((next (cdr rest)))
          (set-cdr! rest result)
          (walk next rest))
        result)))

;;; Folding

(define (%fold who f seed list)
  (let ((moved? (pair? list)))
    (let walk ((rest list) (total seed))
      (cond ((pair? rest) (walk (cdr rest) (f (car rest) total)))
            ((null? rest) total)
            (else (%bad-end who rest moved?))))))

;; Several lists as one list of rows.
(define (%rows who first-list more)
  (%map who list first-list more))

(define (%on-row-and-total f)
  (lambda (row total)
    (apply f (%append-two row (list total)))))

(define (fold f seed list . more)
  (if (null? more)
      (%fold "fold" f seed list)
      (%fold "fold" (%on-row-and-total f) seed (%rows "fold" list more))))

(define (fold-right f seed list . more)
  (if (null? more)
      (%fold "fold-right" f seed (%reverse-onto "fold-right" list '()))
      (%fold "fold-right" (%on-row-and-total f) seed (reverse (%rows "fold-right" list more)))))

(define (fold-left f seed list . more)
  (if (null? more)
      (%fold "fold-left" (lambda (item total) (f total item)) seed list)
      (%fold "fold-left" (lambda (row total) (apply f total row)) seed
             (%rows "fold-left" list more))))

(define (reduce f if-empty list)
  (if (pair? list)
      (%fold "reduce" f (car list) (cdr list))
      (%at-end list if-empty "reduce" list)))

(define (count accept? list . more)
  (%fold "count" (lambda (accepted total) (if accepted (+ total 1) total)) 0
         (%map "count" accept? list more)))

;;; Filtering

(define (%filter who keep? list)
  (let walk ((rest list))
    (if (pair? rest)
        (let ((item (car rest)))
          (if (keep? item)
              (cons item (walk (cdr rest)))
              (walk (cdr rest))))
        (%at-end rest '() who list))))

(define (filter keep? list)
  (%filter "filter" keep? list))

(define (remove drop? list)
  (%filter "remove" (lambda (item) (not (drop? item))) list))

(define (filter-map f list . more)
  (filter (lambda (result) result) (%map "filter-map" f list more)))

(define (partition accept? list)
  (let walk ((rest list) (accepted '()) (others '()))
    (cond ((null? rest) (values (reverse accepted) (reverse others)))
          ((not (pair? rest)) (%not-a-list "partition" list))
          ((accept? (car rest)) (walk (cdr rest) (cons (car rest) accepted) others))
          (else (walk (cdr rest) accepted (cons (car rest) others))))))

(define (delete unwanted list . comparison)
  (let ((same? (if (pair? comparison) (car comparison) equal?)))
    (%filter "delete" (lambda (item) (not (same? unwanted item))) list)))

(define (delete-duplicates list . comparison)
  (let ((same? (if (pair? comparison) (car comparison) equal?)))
    (reverse (%fold "delete-duplicates"
                    (lambda (item kept)
                      (if (find-tail (lambda (earlier) (same? earlier item)) kept)
                          kept
                          (cons item kept)))
                    '()
                    list))))

;;; Searching

(define (find-tail accept? list)
  (%search-list "find-tail" (item list) (accept? item)))

(define (find accept? list)
  (let ((tail (%search-list "find" (item list) (accept? item))))
    (and tail (car tail))))

;; Applies `f` along the lists until it gives a true value, or a false one if `stop-at` is #f.
;; Returns the last result, or the opposite of `stop-at` if there was none, paired with its index.
(define (%scan-lists who stop-at f list more)
  (let ((lists (cons list more)))
    (let walk ((rests lists) (result (not stop-at)) (index -1))
      (if (and (eq? (not result) stop-at) (%all-pairs? who rests lists))
          (let ((result (if (null? more) (f (caar rests)) (apply f (%cars rests)))))
            (walk (%cdrs rests) result (+ index 1)))
          (cons result index)))))

(define (any accept? list . more)
  (car (%scan-lists "any" #t accept? list more)))

(define (every accept? list . more)
  (car (%scan-lists "every" #f accept? list more)))

(define (list-index accept? list . more)
  (let ((outcome (%scan-lists "list-index" #t accept? list more)))
    (and (car outcome) (cdr outcome))))
