;; Parallel or from a task: the first thread with a true value ends the others. The first search
;; never ends and never yields, so on one CE it takes the timer to get an answer.

(import (paisim tasks))

(define (parallel-or . thunks)
  (let ((task (make-task #f)))
    (for-each (lambda (thunk)
                ((task 'make-thread) (lambda () (cond ((thunk) => (task 'exit))))))
              thunks)
    (task 'result)))

(define (search from step)
  (if (= (* from from from) -1000000) from (search (+ from step) step)))

(display (run-threads (lambda () (parallel-or (lambda () (search 0 1)) (lambda () (search 0 -1))))
                      'time-slice 500000))
(newline)
