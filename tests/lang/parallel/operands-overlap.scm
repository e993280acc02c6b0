;; The parts of each construct run at the same time: the first waits for the last.
;; kernel: yes
;; out: (3 (2) 2 2 2 (1 2) first body)
(load "latches.inc")
(define-syntax meeting
  (syntax-rules ()
    ((_ (first last) expression)
     (let* ((latch (make-latch))
            (first (lambda (value) (pass latch) value))
            (last (lambda (value) (open! latch) value)))
       expression))))
(show (meeting (first last) (pcall + (first 1) (last 2)))
      (meeting (first last) (eager (first list) (last 2)))
      (meeting (first last) (par (first 1) (last 2)))
      (meeting (first last) (par-and (first 1) (last 2)))
      (meeting (first last) (par-or (first 2) (last #f)))
      (meeting (first last) (pmapcar (lambda (f x) (f x)) (list first last) '(1 2)))
      (meeting (first last) (pcond ((first #t) 'first) ((last #f) 'last)))
      (meeting (first last) (pcond# ((first #t) (last 'body)))))
