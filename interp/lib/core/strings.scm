;;; String and symbol procedures that walk a list or call a procedure.

(define (%chars->string who list)
  (let* ((count (%length who list))
         (result (make-string count)))
    (let walk ((rest list) (i 0))
      (if (< i count)
          (begin
            (string-set! result i (%check char? (car rest) who "a character"))
            (walk (cdr rest) (+ i 1)))
          result))))

(define (list->string list)
  (%chars->string "list->string" list))

(define (vector->string vector . range)
  (%chars->string "vector->string" (apply %vector->string vector range)))

(define (%string-sizer who)
  (lambda (string)
    (string-length (%check string? string who "a string"))))

(define (string-map f string . more)
  (%chars->string "string-map"
                  (%map-across string-ref (%string-sizer "string-map") f (cons string more))))

(define (string-for-each f string . more)
  (%for-each-across string-ref (%string-sizer "string-for-each") f (cons string more)))

(define (string-null? string)
  (= (string-length (%check string? string "string-null?" "a string")) 0))

(define (symbol-append . symbols)
  (string->symbol (apply string-append (map symbol->string symbols))))

(define (symbol<? symbol . more)
  (apply string<? (map symbol->string (cons symbol more))))
