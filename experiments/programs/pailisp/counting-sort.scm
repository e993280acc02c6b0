;; Sorting by counting, in the shape of Fig. 21 of the PaiLisp paper. A process for each element
;; walks a second list to that element's place. The last to finish resumes the sorter from inside an
;; exclusive closure. Argument: length (default 60), at least 1.

(define (blanks items)
  (if (null? items) '() (cons '() (blanks (cdr items)))))

(define counting-sort
  (let ((input '()) (output '()) (unfinished 0) (wake #f))
    (let ((finish (exlambda ()
                    (if (= unfinished 1) (wake output) (set! unfinished (- unfinished 1))))))
      (letrec ((count (lambda (rest place index item own-index)
                        (cond ((null? rest) place)
                              ((or (> item (car rest))
                                   (and (= item (car rest)) (> index own-index)))
                               (count (cdr rest) (cdr place) (+ index 1) item own-index))
                              (else (count (cdr rest) place (+ index 1) item own-index)))))
               (start (lambda (rest index)
                        (cond ((null? rest) (suspend))
                              (else
                               (spawn (begin (set-car! (count input output 0 (car rest) index)
                                                       (car rest))
                                             (finish)))
                               (start (cdr rest) (+ index 1)))))))
        (lambda (items)
          (set! input items)
          (set! output (blanks items))
          (set! unfinished (length items))
          (call/cc (lambda (k)
                     (set! wake k)
                     (start input 0))))))))

(define arguments (map string->number (cdr (command-line))))
(define size (if (pair? arguments) (car arguments) 60))
(define items (map (lambda (index) (random 1000)) (iota size)))

(define sorted (measure (counting-sort items)))
(display (if (equal? sorted (sort items <)) "sorted" "NOT SORTED"))
(newline)
