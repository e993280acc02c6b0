;; What a lock costs without shared memory. Arguments: the organisation, and how many times each CE
;; takes the lock under contention (3). Besides the library's five there are the democratic protocol
;; in which each CE starts with its own flag, `symmetric`, and the same with a retry interval that
;; differs by CE, `staggered`.

(import (paisim organisations))

(define arguments (cdr (command-line)))
(define name (if (pair? arguments) (string->symbol (car arguments)) 'tyrannic))
(define rounds (if (> (length arguments) 1) (string->number (cadr arguments)) 3))
(unless (and (exact-integer? rounds) (> rounds 0))
  (error "the number of rounds must be a positive integer, not" (cadr arguments)))

(define (run body)
  (case name
    ((symmetric)
     (run-organisation 'democratic body 'order 'own-first 'retry (lambda (ce attempt) 0)))
    ((staggered)
     (run-organisation 'democratic body 'order 'own-first
                       'retry (lambda (ce attempt) (* ce 200000 (ce-count)))))
    (else (run-organisation name body))))

(define (show figure total acquisitions)
  (let ((mean (/ (round (/ (* 100. total) acquisitions)) 100)))
    (report figure mean)
    (for-each display (list figure " " mean "\n"))))

;; The CEs take turns, so each finds the lock free.
(define (alone acquire! release! barrier)
  (do ((turn 0 (+ turn 1))
       (cycles 0 (if (= turn (current-ce))
                     (let ((start (clock)))
                       (acquire!)
                       (release!)
                       (- (clock) start))
                     cycles)))
      ((= turn (ce-count)) cycles)
    (barrier)))

(define (contending acquire! release! barrier)
  (let ((start (clock)))
    (do ((i 0 (+ i 1)))
        ((= i rounds) (cons start (clock)))
      (acquire!)
      (release!))))

(let-values (((cycles messages) (run alone)))
  (show 'messages_alone messages (ce-count))
  (show 'cycles_alone (apply + cycles) (ce-count)))

(let-values (((spans messages) (measure (run contending))))
  (let ((acquisitions (* rounds (ce-count))))
    (show 'messages_contended messages acquisitions)
    (show 'cycles_contended (- (apply max (map cdr spans)) (apply min (map car spans)))
          acquisitions)))
