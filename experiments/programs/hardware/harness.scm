;; What the benchmarks of real hardware share: timing one operation, and counting many.
;; Whatever the main process makes is homed at CE 0's node.

(import (srfi 230) (paisim locks))

(define arguments (cdr (command-line)))

;; The value that goes with the argument at `index`, among `choices`: (name . value) ...
(define (choose index choices)
  (let ((choice (and (< index (length arguments))
                     (assq (string->symbol (list-ref arguments index)) choices))))
    (if choice
        (cdr choice)
        (error (string-append "argument " (number->string (+ index 1)) " must be one of")
               (map car choices)))))

(define (ce-argument index)
  (let ((ce (and (< index (length arguments)) (string->number (list-ref arguments index)))))
    (if (memv ce (iota (ce-count)))
        ce
        (error (string-append "argument " (number->string (+ index 1)) " must be a CE below")
               (ce-count)))))

(define-syntax on
  (syntax-rules ()
    ((_ ce body ...) (begin (move ce)
                            (let ((value (begin body ...)))
                              (move 0)
                              value)))))

;; The cycles that an expression takes, less those of reading the clock.
(define-syntax timed
  (syntax-rules ()
    ((_ expression) (let* ((before (clock))
                           (start (clock))
                           (end (begin expression (clock))))
                      (- (- end start) (- start before))))))

(define (mean numbers) (/ (apply + numbers) 1.0 (length numbers)))

;; The longest that any of the CEs takes for (use box), just after CE 0 has written the box.
(define (slowest ces use)
  (let ((box (make-atomic-fxbox 0)))
    (apply max (map (lambda (ce)
                      (atomic-fxbox-set! box 0)
                      (on ce (use box)))
                    ces))))

(define (longest-latency ces)
  (slowest ces (lambda (box) (timed (atomic-fxbox-swap! box 1)))))

;; Each of the CEs calls (make-operation), and then repeats the thunk that it returns. All begin
;; together, and warm up for a quarter of `cycles`. Returns how many operations began in the next
;; `cycles`, and how many there were in all.
(define (count-operations ces cycles make-operation)
  (define (repeat operation deadline)
    (do ((count 0 (+ count 1))) ((>= (clock) deadline) count)
      (operation)))
  (let* ((operations (map (lambda (ce) (on ce (make-operation))) ces))
         (start (+ (clock) (* 100000 (length ces))))
         (warm (+ start (quotient cycles 4)))
         (counts (pmapcar (lambda (ce-and-operation)
                            (let ((operation (cdr ce-and-operation)))
                              (move (car ce-and-operation))
                              (when (> (clock) start)
                                (error "a thread was not ready in time, on CE" (current-ce)))
                              (compute (max 0 (- start (clock))))
                              (let* ((early (repeat operation warm))
                                     (counted (repeat operation (+ warm cycles))))
                                (cons counted (+ early counted)))))
                          (map cons ces operations))))
    (values (apply + (map car counts)) (apply + (map cdr counts)))))

;; Runs on every CE, and reports millions of operations a second. Each operation must add 1 to the
;; fxbox `counter`.
(define (report-throughput counter make-operation)
  (define cycles 2000000)
  (let-values (((counted all) (count-operations (iota (ce-count)) cycles make-operation)))
    (unless (= (atomic-fxbox-ref counter) all)
      (error "the counter is not the number of operations:" (atomic-fxbox-ref counter) all))
    (report 'throughput (/ (* counted (jiffies-per-second)) cycles 1e6))))

(move 0)
