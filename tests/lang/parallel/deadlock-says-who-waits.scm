;; exit: 3
;; err: deadlock-says-who-waits.scm:8:10: process 0 (the main process) waits for the future of process 1
;; err: deadlock-says-who-waits.scm:7:19: process 1 (a future made at
;; err: waits in pcall for process 2
;; err: deadlock-says-who-waits.scm:7:31: process 2 (a parallel operand made at
;; err: is suspended
(define f (future (pcall list (suspend))))
(display (+ f 1))
