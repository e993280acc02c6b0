;;; The main process of `paisim repl`. Its arguments are the files to load first.

(define (%repl)
  (for-each load (cdr (command-line)))
  (%repl-loop))

;; The runtime restarts the main process here, on an empty stack, after an error or a Ctrl-C.
(define (%repl-again)
  (%wind-to '())
  (%parameters '())
  (%priority 0)
  (%repl-loop))

(define (%repl-loop)
  (let ((source (%repl-read (%standard-port 0))))
    (unless (eof-object? source)
      (%repl-evaluate source (interaction-environment))
      (%repl-loop))))

;; The cost shown is that of running the form and waiting for any futures in its value.
(define (%repl-evaluate source environment)
  (%prescan source environment)
  (let ((compiled (%compile-next-form source environment)))
    (unless (eof-object? compiled)
      (%repl-begin-form)
      (let* ((value (if (procedure? compiled) (compiled) (%run-compiled compiled environment)))
             (cost (%repl-end-form))
             (total (if (pair? (%unready-futures value))
                        (begin (%force-printed-futures value) (%repl-end-form))
                        cost)))
        (for-each %repl-print (%apply-values list (touch value)))
        (%repl-tell-cost total)))))

(define (%repl-print value)
  (unless (eq? (touch value) (if #f #f))
    (%repl-end-line)
    (write value (%standard-port 1))
    (%repl-end-line)))
