;;; The list library. What is not defined here is built in. A procedure whose name ends in ! is
;;; allowed to reuse its argument but need not, so most are their pure namesakes.

(define-library (srfi 1)
  (export alist-cons alist-copy alist-delete any append append! append-map append-reverse assoc
          assq assv break car car+cdr cdr circular-list circular-list? concatenate cons cons*
          count delete delete-duplicates dotted-list? drop drop-right drop-while eighth every
          fifth filter filter-map find find-tail first fold fold-right for-each fourth iota last
          last-pair length length+ list list-copy list-index list-ref list-tabulate list=
          lset-adjoin
          lset-diff+intersection lset-difference lset-intersection lset-union lset-xor lset<= lset=
          make-list map member memq memv ninth not-pair? null-list? null? pair-fold
          pair-fold-right pair-for-each pair? partition reduce reduce-right remove reverse reverse!
          second set-car! set-cdr! seventh sixth span split-at take take-right take-while tenth
          third unfold unfold-right unzip1 unzip2 unzip3 unzip4 unzip5 xcons zip caar cadr cdar
          cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar
          cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
          (rename list? proper-list?) (rename map map-in-order) (rename map map!)
          (rename alist-delete alist-delete!) (rename append-map append-map!)
          (rename append-reverse append-reverse!) (rename break break!)
          (rename concatenate concatenate!) (rename delete delete!)
          (rename delete-duplicates delete-duplicates!) (rename drop-right drop-right!)
          (rename filter filter!) (rename lset-diff+intersection lset-diff+intersection!)
          (rename lset-difference lset-difference!) (rename lset-intersection lset-intersection!)
          (rename lset-union lset-union!) (rename lset-xor lset-xor!)
          (rename partition partition!) (rename remove remove!) (rename span span!)
          (rename split-at split-at!) (rename take take!) (rename take-while take-while!))

  ;; Constructors and predicates
  (begin
    (define (xcons rest item) (cons item rest))
    (define (circular-list . items)
      (if (pair? items) (set-cdr! (last-pair items) items))
      items)
    (define (circular-list? value) (eq? (%list-shape value) 'circular))
    (define (dotted-list? value) (eq? (%list-shape value) 'dotted))
    (define (not-pair? value) (not (pair? value)))
    (define (null-list? items) (if (pair? items) #f (%at-end items #t "null-list?" items)))
    (define (length+ items) (and (not (circular-list? items)) (length items)))

    (define (neighbours-all? related? items)
      (or (null? items) (every related? items (cdr items))))
    (define (list= same? . lists)
      (neighbours-all? (lambda (one other)
                         (and (= (length one) (length other)) (every same? one other) #t))
                       lists)))

  ;; Selectors
  (begin
    (define (fifth items) (list-ref items 4))
    (define (sixth items) (list-ref items 5))
    (define (seventh items) (list-ref items 6))
    (define (eighth items) (list-ref items 7))
    (define (ninth items) (list-ref items 8))
    (define (tenth items) (list-ref items 9))
    (define (car+cdr pair) (values (car pair) (cdr pair)))

    (define (pairs-of items)
      (unfold not-pair? values cdr items))
    (define (take-right items count) (drop items (length (pairs-of (drop items count)))))
    (define (drop-right items count) (take items (length (pairs-of (drop items count)))))
    (define (split-at items count) (values (take items count) (drop items count)))

    (define (take-while keep? items)
      (unfold (lambda (rest) (or (null-list? rest) (not (keep? (car rest))))) car cdr items))
    (define (drop-while drop? items)
      (or (find-tail (lambda (item) (not (drop? item))) items) '()))
    (define (span keep? items)
      (let ((front (take-while keep? items)))
        (values front (drop items (length front)))))
    (define (break stop? items)
      (span (lambda (item) (not (stop? item))) items)))

  ;; Joining and transposing
  (begin
    (define (concatenate lists) (apply append lists))
    (define (zip . lists) (apply map list lists))
    (define (columns rows . selectors)
      (apply values (map (lambda (select) (map select rows)) selectors)))
    (define (unzip1 rows) (columns rows first))
    (define (unzip2 rows) (columns rows first second))
    (define (unzip3 rows) (columns rows first second third))
    (define (unzip4 rows) (columns rows first second third fourth))
    (define (unzip5 rows) (columns rows first second third fourth fifth)))

  ;; Folding and unfolding
  (begin
    (define (unfold stop? item next seed . make-tail)
      (let build ((seed seed))
        (cond ((not (stop? seed)) (cons (item seed) (build (next seed))))
              ((pair? make-tail) ((car make-tail) seed))
              (else '()))))
    (define (unfold-right stop? item next seed . tail)
      (do ((seed seed (next seed))
           (result (if (pair? tail) (car tail) '()) (cons (item seed) result)))
          ((stop? seed) result)))
    (define (reduce-right f if-empty items)
      (reduce f if-empty (reverse items)))

    ;; The pairs of several lists, as a list for each. They are all found before any is used.
    (define (pairs-across lists)
      (let ((rows (unfold (lambda (row) (any not-pair? row))
                          values
                          (lambda (row) (map cdr row))
                          lists)))
        (if (null? rows) '(()) (apply zip rows))))
    (define (pair-fold f seed . lists) (apply fold f seed (pairs-across lists)))
    (define (pair-fold-right f seed . lists) (apply fold-right f seed (pairs-across lists)))
    (define (pair-for-each f . lists) (apply for-each f (pairs-across lists))))

  ;; Association lists
  (begin
    (define (alist-cons key value alist) (cons (cons key value) alist))
    (define (alist-copy alist) (map (lambda (entry) (cons (car entry) (cdr entry))) alist))
    (define (alist-delete key alist . comparison)
      (let ((same? (if (pair? comparison) (car comparison) equal?)))
        (remove (lambda (entry) (same? key (car entry))) alist))))

  ;; Lists as sets
  (begin
    (define (in same? set) (lambda (item) (and (member item set same?) #t)))
    (define (in-any same? sets) (lambda (item) (any (lambda (set) ((in same? set) item)) sets)))
    (define (flip f) (lambda (a b) (f b a)))

    (define (lset<= same? . sets)
      (neighbours-all? (lambda (one other) (every (in same? other) one)) sets))
    (define (lset= same? . sets)
      (and (apply lset<= same? sets) (apply lset<= (flip same?) (reverse sets))))
    (define (lset-adjoin same? set . items)
      (fold (lambda (item set) (if (member item set (flip same?)) set (cons item set))) set items))
    (define (lset-union same? . sets)
      (reduce (lambda (set union) (if (null? union) set (apply lset-adjoin same? union set)))
              '()
              sets))
    (define (lset-intersection same? set . sets)
      (fold (lambda (other kept) (filter (in same? other) kept)) set sets))
    (define (lset-difference same? set . sets)
      (remove (in-any same? sets) set))
    (define (lset-diff+intersection same? set . sets)
      (receive (shared own) (partition (in-any same? sets) set)
        (values own shared)))
    (define (lset-xor same? . sets)
      (reduce (lambda (one other)
                (append (lset-difference same? one other) (lset-difference same? other one)))
              '()
              sets))))
