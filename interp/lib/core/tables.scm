;;; Hash tables, with the names of SRFI 69. They are walked in the order of insertion, so hash
;;; values never affect what a program sees. Many processes may read a table at once, or one may
;;; write.
;;;
;;;   state:  #(same? hash-procedure index entries length-of-entries live-count)
;;;   entry:  #(key value hash)
;;;   index:  #(collection-count entry-or-#f ...), probed linearly from slot 1
;;;
;;; An entry's hash is `deleted` once the entry is, and #f for a key that is hashed by its address.
;;; A collection changes addresses, and may come between any two steps. So the index notes how many
;;; collections there had been when it was built, and a lookup by address rebuilds a stale one.

(define (%make-table same? hash)
  (%opaque 'hash-table (vector same? hash (make-vector 9 #f) '() 0 0)))

(define (hash-table? value)
  (and (%opaque-contents value 'hash-table) #t))

(define (%table-state table who)
  (or (%opaque-contents table 'hash-table)
      (%expected (symbol->string who) "a hash table" table)))

(define-syntax %table-same? (syntax-rules () ((_ state) (vector-ref state 0))))
(define-syntax %table-hash (syntax-rules () ((_ state) (vector-ref state 1))))
(define-syntax %table-index (syntax-rules () ((_ state) (vector-ref state 2))))
(define-syntax %table-entries (syntax-rules () ((_ state) (vector-ref state 3)))) ; Newest first.
(define-syntax %table-listed (syntax-rules () ((_ state) (vector-ref state 4)))) ; Deleted ones too.
(define-syntax %table-count (syntax-rules () ((_ state) (vector-ref state 5))))

(define-syntax %entry-key (syntax-rules () ((_ entry) (vector-ref entry 0))))
(define-syntax %entry-value (syntax-rules () ((_ entry) (vector-ref entry 1))))
(define-syntax %entry-hash (syntax-rules () ((_ entry) (vector-ref entry 2))))

;; Sets the place that one of the accessors above names.
(define-syntax %table-put!
  (syntax-rules (%table-index %table-entries %table-listed %table-count %entry-value)
    ((_ (%table-index state) value) (vector-set! state 2 value))
    ((_ (%table-entries state) value) (vector-set! state 3 value))
    ((_ (%table-listed state) value) (vector-set! state 4 value))
    ((_ (%table-count state) value) (vector-set! state 5 value))
    ((_ (%entry-value entry) value) (vector-set! entry 1 value))))

(define (%entry-live? entry)
  (not (eq? (%entry-hash entry) 'deleted)))

;;; The index

(define (%index-start index key hash)
  (+ 1 (remainder (or hash (%address-hash key)) (- (vector-length index) 1))))

;; Where a probe goes on after the last slot. Only racing writers can fill an index, and a probe of a
;; full one would never end.
(define (%index-wrap index)
  (let scan ((slot 1))
    (cond ((= slot (vector-length index))
           (error "hash table: it was damaged by processes that changed it at the same time"))
          ((vector-ref index slot) (scan (+ slot 1)))
          (else 1))))

(define (%index-add! index entry)
  (let probe ((slot (%index-start index (%entry-key entry) (%entry-hash entry))))
    (cond ((= slot (vector-length index)) (probe (%index-wrap index)))
          ((and (vector-ref index slot) (%entry-live? (vector-ref index slot))) (probe (+ slot 1)))
          (else (vector-set! index slot entry)))))

(define (%index-find index same? key hash)
  (let probe ((slot (%index-start index key hash)))
    (if (= slot (vector-length index))
        (probe (%index-wrap index))
        (let ((entry (vector-ref index slot)))
          (and entry
               (if (and (eq? (%entry-hash entry) hash) (same? key (%entry-key entry)))
                   entry
                   (probe (+ slot 1))))))))

;; Readers do this too, so the new index is complete before the one store that shows it to others.
(define (%table-reindex! state length)
  (%order 'hide)
  (let ((index (make-vector length #f)))
    (vector-set! index 0 (%collection-count))
    (let walk ((rest (%table-entries state)))
      (if (pair? rest)
          (begin
            (if (%entry-live? (car rest)) (%index-add! index (car rest)))
            (walk (cdr rest)))))
    (%table-put! (%table-index state) index)
    (%order 'show)
    index))

(define (%index-current? index)
  (eq? (vector-ref index 0) (%collection-count)))

;;; Entries

(define (%table-find-by-address state key)
  (let* ((old (%table-index state))
         (index (if (%index-current? old) old (%table-reindex! state (vector-length old)))))
    (or (%index-find index eq? key #f)
        ;; After a collection during the probe, a miss proves nothing. Search the entries instead,
        ;; since another probe could meet another collection.
        (and (not (%index-current? index))
             (find (lambda (entry) (and (not (%entry-hash entry)) (eq? (%entry-key entry) key)))
                   (%table-entries state))))))

;; Any lookup races with adding or deleting a key, whichever slots it happens to probe.
(define (%table-find-hashed state key hash)
  (%order 'read-all state)
  (if hash
      (%index-find (%table-index state) (%table-same? state) key hash)
      (%table-find-by-address state key)))

(define (%table-find state key)
  (%table-find-hashed state key ((%table-hash state) key)))

;; Drops the deleted entries, and leaves the index a quarter full.
(define (%table-make-room! state)
  (%table-put! (%table-entries state) (filter %entry-live? (%table-entries state)))
  (%table-put! (%table-listed state) (%table-count state))
  (%table-reindex! state (+ 9 (* 4 (%table-count state)))))

(define (%table-add! state key value hash)
  (if (> (* 2 (%table-listed state)) (vector-length (%table-index state)))
      (%table-make-room! state))
  (let ((entry (vector key value hash)))
    (%table-put! (%table-entries state) (cons entry (%table-entries state)))
    (%table-put! (%table-listed state) (+ (%table-listed state) 1))
    (%table-put! (%table-count state) (+ (%table-count state) 1))
    (%index-add! (%table-index state) entry)))

(define (%table-set! state key value)
  (let* ((hash ((%table-hash state) key))
         (entry (%table-find-hashed state key hash)))
    (if entry
        (%table-put! (%entry-value entry) value)
        (%table-add! state key value hash))))

;; A list of `(f key value)` for each entry, oldest first.
(define (%table-collect table who f)
  (let walk ((rest (%table-entries (%table-state table who))) (result '()))
    (cond ((null? rest) result)
          ((%entry-live? (car rest))
           (walk (cdr rest) (cons (f (%entry-key (car rest)) (%entry-value (car rest))) result)))
          (else (walk (cdr rest) result)))))

;;; Hash functions

;; Looks at a bounded part of the structure, so it ends on circular data. The total is
;; 64 * hash + the number of nodes that may still be visited.
(define (%equal-hash-onto total value)
  (let ((add (lambda (hash)
               (+ (* 64 (remainder (+ (* 1000003 (quotient total 64)) hash) 4294967291))
                  (- (remainder total 64) 1)))))
    (cond ((= (remainder total 64) 0) total)
          ((pair? value) (%equal-hash-onto (%equal-hash-onto (add 1) (car value)) (cdr value)))
          ((vector? value)
           (let walk ((total (add (vector-length value))) (i 0))
             (if (and (< i (vector-length value)) (> (remainder total 64) 0))
                 (walk (%equal-hash-onto total (vector-ref value i)) (+ i 1))
                 total)))
          (else (add (or (%leaf-hash value) 0))))))

(define (%equal-hash value)
  (if (or (pair? value) (vector? value))
      (%eqv-hash (%equal-hash-onto 63 value))
      (%leaf-hash value)))

(define (%string-ci-hash string)
  (%leaf-hash (string-foldcase string)))

;; An address changes at each collection, so an object that has no other hash gets 0.
(define (%bounded-hash hash bound)
  (if (pair? bound)
      (modulo (or hash 0) (car bound))
      (or hash 0)))

(define (hash value . bound)
  (%bounded-hash (%equal-hash value) bound))

(define (hash-by-identity value . bound)
  (%bounded-hash (%eqv-hash value) bound))

(define (string-hash string . bound)
  (%bounded-hash (%leaf-hash (%check string? string "string-hash" "a string")) bound))

(define (string-ci-hash string . bound)
  (%bounded-hash (%string-ci-hash string) bound))

;; The built-in equivalences have hashes of their own, whatever the program offers.
(define (%choose-hash same? offered)
  (cond ((or (eq? same? eq?) (eq? same? eqv?)) %eqv-hash)
        ((or (eq? same? equal?) (eq? same? string=?)) %equal-hash)
        ((eq? same? string-ci=?) %string-ci-hash)
        ((eq? same? =) (lambda (number) (%eqv-hash (+ 0.0 (inexact number)))))
        ((eq? same? char-ci=?) (lambda (char) (%eqv-hash (char-foldcase char))))
        ((pair? offered)
         (let ((f (%check procedure? (car offered) "make-hash-table" "a hash procedure")))
           (lambda (key)
             (%eqv-hash (%check exact-integer? (f key) "hash table" "an exact integer hash")))))
        (else hash)))

;;; The procedures that programs call

(define (make-hash-table . options)
  (if (null? options)
      (%make-table equal? %equal-hash)
      (let ((same? (%check procedure? (car options) "make-hash-table" "an equivalence procedure")))
        (%make-table same? (%choose-hash same? (cdr options))))))

(define (alist->hash-table alist . options)
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry)
                (if (not (hash-table-contains? table (car entry)))
                    (hash-table-set! table (car entry) (cdr entry))))
              alist)
    table))

(define (hash-table-equivalence-function table)
  (%table-same? (%table-state table 'hash-table-equivalence-function)))

(define (hash-table-hash-function table)
  (let ((f (%table-hash (%table-state table 'hash-table-hash-function))))
    (lambda (key . bound)
      (%bounded-hash (f key) bound))))

(define (%table-ref table who key handlers)
  (let ((entry (%table-find (%table-state table who) key)))
    (cond ((and entry (pair? handlers) (pair? (cdr handlers)))
           ((cadr handlers) (%entry-value entry)))
          (entry (%entry-value entry))
          ((pair? handlers) ((car handlers)))
          (else (error (string-append (symbol->string who) ": there is no key") key)))))

;; The optional arguments are a thunk for when there is no such key, and a receiver of the value.
(define (hash-table-ref table key . handlers)
  (%table-ref table 'hash-table-ref key handlers))

(define (hash-table-ref/default table key default)
  (let ((entry (%table-find (%table-state table 'hash-table-ref/default) key)))
    (if entry (%entry-value entry) default)))

(define (hash-table-contains? table key)
  (and (%table-find (%table-state table 'hash-table-contains?) key) #t))

(define hash-table-exists? hash-table-contains?)

(define (hash-table-set! table key value)
  (%table-set! (%table-state table 'hash-table-set!) key value))

(define (hash-table-update! table key f . handlers)
  (hash-table-set! table key (f (%table-ref table 'hash-table-update! key handlers))))

(define (hash-table-update!/default table key f default)
  (let* ((state (%table-state table 'hash-table-update!/default))
         (entry (%table-find state key)))
    ;; `f` may change the table, so the entry is looked for again.
    (%table-set! state key (f (if entry (%entry-value entry) default)))))

(define (hash-table-delete! table key)
  (let* ((state (%table-state table 'hash-table-delete!))
         (entry (%table-find state key)))
    (if entry
        (begin
          (vector-fill! entry 'deleted)
          (%table-put! (%table-count state) (- (%table-count state) 1))))))

(define (hash-table-clear! table)
  (let ((state (%table-state table 'hash-table-clear!)))
    (%table-put! (%table-entries state) '())
    (%table-put! (%table-count state) 0)
    (%table-make-room! state)
    (void)))

(define (hash-table-size table)
  (%table-count (%table-state table 'hash-table-size)))

(define hash-table-count hash-table-size)

(define (hash-table-keys table)
  (%table-collect table 'hash-table-keys (lambda (key value) key)))

(define (hash-table-values table)
  (%table-collect table 'hash-table-values (lambda (key value) value)))

(define (hash-table->alist table)
  (%table-collect table 'hash-table->alist cons))

;; These two see the table as it was when they began, so `f` may change it.
(define (hash-table-walk table f)
  (for-each (lambda (entry) (f (car entry) (cdr entry)))
            (%table-collect table 'hash-table-walk cons)))

(define (hash-table-fold table f seed)
  (fold (lambda (entry total) (f (car entry) (cdr entry) total))
        seed
        (%table-collect table 'hash-table-fold cons)))

(define (hash-table-merge! table other)
  (let ((state (%table-state table 'hash-table-merge!)))
    (hash-table-walk other (lambda (key value) (%table-set! state key value)))
    table))

;; The optional argument asks for a mutable copy, which every copy is.
(define (hash-table-copy table . mutable)
  (let ((state (%table-state table 'hash-table-copy)))
    (hash-table-merge! (%make-table (%table-same? state) (%table-hash state)) table)))
