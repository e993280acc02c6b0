;; What ReadVector and BinTree share: an object for each CE, and as many threads to read them.
;; Arguments: the size of an object, the number of timed rounds, and `on` or `plain`.

(define arguments (cdr (command-line)))
(define (argument index default)
  (if (< index (length arguments)) (list-ref arguments index) default))

(define size (string->number (argument 0 "1000")))
(define rounds (string->number (argument 1 "1")))
(define placed?
  (let ((mode (argument 2 "on")))
    (cond ((string=? mode "on") #t)
          ((string=? mode "plain") #f)
          (else (error "the third argument must be on or plain, not" mode)))))

;; Without placement, lazy task creation decides who makes an object and who reads it.
(define (make-objects make)
  (map touch
       (map (lambda (ce)
              (future (begin (when placed? (move ce))
                             (make size))))
            (iota (ce-count)))))

;; The paper prints no listing of this. `let*` starts the others before the touch, in either operand
;; order.
(define (sum-objects sum objects)
  (if (null? objects)
      0
      (let* ((object (car objects))
             (mine (if placed?
                       (future (sum object) :on (whereis object))
                       (future (sum object))))
             (others (sum-objects sum (cdr objects))))
        (+ (touch mine) others))))

;; Prints the mean value of an item. The first round finds the caches full of changed lines, which
;; would hardly show in the paper's 100 rounds but would in a few, so it is not timed.
(define (benchmark make sum)
  (let ((objects (make-objects make)))
    (sum-objects sum objects)
    (let ((total (measure (do ((done 0 (+ done 1))
                               (total 0 (+ total (sum-objects sum objects))))
                              ((= done rounds) total)))))
      (display (/ total (* rounds size (ce-count))))
      (newline))))
