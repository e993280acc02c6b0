;;; Ports: the current ones, and the procedures that default to them or take a procedure.

(define (current-input-port . request)
  (%parameter current-input-port (%standard-port 0) values request))

(define (current-output-port . request)
  (%parameter current-output-port (%standard-port 1) values request))

(define (current-error-port . request)
  (%parameter current-error-port (%standard-port 2) values request))

;; Adds to a call the optional arguments, which begin with a port, or else the current port.
(define-syntax %with-port
  (syntax-rules ()
    ((_ (primitive argument ...) optional current-port)
     (cond ((null? optional) (primitive argument ... (current-port)))
           ((null? (cdr optional)) (primitive argument ... (car optional)))
           (else (apply primitive argument ... optional))))))

;;; Input

(define (read . port) (%with-port (%read) port current-input-port))
(define (read-char . port) (%with-port (%read-char) port current-input-port))
(define (peek-char . port) (%with-port (%peek-char) port current-input-port))
(define (read-line . port) (%with-port (%read-line) port current-input-port))
(define (char-ready? . port) (%with-port (%char-ready?) port current-input-port))
(define (read-u8 . port) (%with-port (%read-u8) port current-input-port))
(define (peek-u8 . port) (%with-port (%peek-u8) port current-input-port))
(define (u8-ready? . port) (%with-port (%u8-ready?) port current-input-port))

(define (read-string count . port)
  (%with-port (%read-string count) port current-input-port))

(define (read-bytevector count . port)
  (%with-port (%read-bytevector count) port current-input-port))

(define (read-bytevector! bytevector . port-and-range)
  (%with-port (%read-bytevector! bytevector) port-and-range current-input-port))

;;; Output

;; Waits for every future inside the value. A future's value may hold more futures, so this goes in
;; rounds, each of which looks only inside the values that the last one waited for.
(define (%force-printed-futures value)
  (let round ((futures (%unready-futures value)))
    (if (pair? futures)
        (let wait ((rest futures))
          (if (pair? rest)
              (begin (touch (car rest))
                     (wait (cdr rest)))
              (round (%unready-futures futures)))))))

(define (%print-forcing primitive value port)
  (or (%with-port (primitive value) port current-output-port)
      (begin (%force-printed-futures value)
             (%print-forcing primitive value port))))

(define (display value . port) (%print-forcing %display value port))
(define (write value . port) (%print-forcing %write value port))
(define (write-shared value . port) (%print-forcing %write-shared value port))
(define (write-simple value . port) (%print-forcing %write-simple value port))

(define (newline . port) (%with-port (%newline) port current-output-port))
(define (write-char char . port) (%with-port (%write-char char) port current-output-port))
(define (write-u8 byte . port) (%with-port (%write-u8 byte) port current-output-port))

(define (write-string string . port-and-range)
  (%with-port (%write-string string) port-and-range current-output-port))

(define (write-bytevector bytevector . port-and-range)
  (%with-port (%write-bytevector bytevector) port-and-range current-output-port))

(define (flush-output-port . port)
  (%with-port (%flush-output-port) port current-output-port))

(define flush-output flush-output-port)
(define force-output flush-output-port)

;;; Ports that last for one call

(define (call-with-port port procedure)
  (if (not (port? port))
      (error "call-with-port: expected a port, got" port))
  (let ((result (procedure port)))
    (close-port port)
    result))

(define (%call-with-current-port current-port port thunk)
  (call-with-port port
    (lambda (port)
      (parameterize ((current-port port))
        (thunk)))))

(define (call-with-input-file name procedure)
  (call-with-port (open-input-file name) procedure))

(define (call-with-output-file name procedure)
  (call-with-port (open-output-file name) procedure))

(define (with-input-from-file name thunk)
  (%call-with-current-port current-input-port (open-input-file name) thunk))

(define (with-output-to-file name thunk)
  (%call-with-current-port current-output-port (open-output-file name) thunk))

(define (call-with-input-string string procedure)
  (procedure (open-input-string string)))

(define (with-input-from-string string thunk)
  (parameterize ((current-input-port (open-input-string string)))
    (thunk)))

(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-output-to-string thunk)
  (call-with-output-string
   (lambda (port)
     (parameterize ((current-output-port port))
       (thunk)))))
