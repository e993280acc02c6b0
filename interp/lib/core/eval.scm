;;; Running top-level forms: the program's, those of `load` and those of `eval`.

;; The compiler gives a thunk, or the parts of a `begin`. Each part is compiled only when those
;; before it have run.
(define (%run-compiled compiled environment)
  (cond ((null? compiled) (if #f #f))
        ((not (pair? compiled)) (compiled))
        ((null? (cdr compiled))
         (%run-compiled (%compile-part (car compiled) environment) environment))
        (else
         (%run-compiled (%compile-part (car compiled) environment) environment)
         (%run-compiled (cdr compiled) environment))))

;; Returns the value of the last form.
(define (%run-source source environment)
  (%prescan source environment)
  (let next ((value (if #f #f)))
    (let ((compiled (%compile-next-form source environment)))
      (if (eof-object? compiled)
          value
          (next (%run-compiled compiled environment))))))

(define (%optional-environment who rest)
  (cond ((null? rest) (interaction-environment))
        ((null? (cdr rest)) (%check-environment who (car rest)))
        (else (error (string-append (symbol->string who) ": expected 1 to 2 arguments, got")
                     (+ 1 (length rest))))))

(define (eval expression . rest)
  (let ((environment (%optional-environment 'eval rest)))
    (%run-compiled (%compile-datum expression environment) environment)))

(define (%loading-file . request)
  (%parameter %loading-file (%program-file) values request))

;; Up to and including the last slash.
(define (%directory-of path)
  (let search ((end (string-length path)))
    (if (or (= end 0) (char=? (string-ref path (- end 1)) #\/))
        (substring path 0 end)
        (search (- end 1)))))

;; A relative path is looked for beside the file that is running, then in the current directory.
(define (%find-source-file path)
  (if (or (string=? path "") (char=? (string-ref path 0) #\/))
      path
      (let ((beside (string-append (%directory-of (%loading-file)) path)))
        (if (file-exists? beside) beside path))))

(define (load path . rest)
  (unless (string? path)
    (error "load: expected a string, got" path))
  (let* ((environment (%optional-environment 'load rest))
         (file (%find-source-file path))
         (source (%file-source file (%read-source-file file))))
    (parameterize ((%loading-file file))
      (%run-source source environment))))
