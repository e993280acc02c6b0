;;; Saito's general form of a synchronisation primitive. (consume v pass? down) waits until the
;;; value of the variable v passes, and replaces it by (down value). (produce v up) replaces it by
;;; (up value).
;;;
;;; Every test and assignment is made under the variable's lock. For a blocking variable that is an
;;; exclusive closure, whose body finishes even if its caller is killed. For a busy one it is a spin
;;; lock. A process waits outside the lock, so killing a waiter leaves nothing held or taken. A pass
;;; condition depends on the value alone, so a waiter just waits for the value to change, and then
;;; tests again.

(define-library (paisim sync general)
  (import (paisim expect))
  (export make-variable variable? variable-of-kind? value-of consume produce)
  (begin
    (define-record-type sync-variable
      (variable kind exclusively await-change divisible? value sleepers)
      variable?
      (kind kind-of)
      (exclusively exclusion-of)
      (await-change waiting-of)
      (divisible? divisible?)
      (value value-of set-value!)
      (sleepers sleepers-of set-sleepers!))

    (define (variable-of-kind? kind)
      (lambda (x) (and (variable? x) (eq? (kind-of x) kind))))

    (define (make-variable who kind value options)
      (let parse ((rest options) (busy? #f) (divisible? #f))
        (cond ((null? rest)
               (if busy?
                   (variable kind (make-spin-lock) spin divisible? value '())
                   (variable kind (exlambda (thunk) (thunk)) sleep divisible? value '())))
              ((not (memq (car rest) '(waiting divisible)))
               (error who "expected the option waiting or divisible, but got" (car rest)))
              ((null? (cdr rest))
               (error who "no value for the option" (car rest)))
              ((eq? (car rest) 'waiting)
               (expect who (lambda (x) (memq x '(blocking busy))) "blocking or busy" (cadr rest))
               (parse (cddr rest) (eq? (cadr rest) 'busy) divisible?))
              (else
               (expect who boolean? "#t or #f" (cadr rest))
               (parse (cddr rest) busy? (cadr rest))))))

    ;; Neither spinning loop allocates. So `paisim explore` sees each return to the same state, and
    ;; can tell that it only waits.
    (define (make-spin-lock)
      (define flag (make-flag))
      (define (release-and-raise condition)
        (clear! flag)
        (raise condition))
      (define (exclusively thunk)
        (if (test-and-set! flag)
            (exclusively thunk)
            (let ((result (with-exception-handler release-and-raise thunk)))
              (clear! flag)
              result)))
      exclusively)

    (define (spin v seen)
      (when (eq? (value-of v) seen)
        (spin v seen)))

    ;; A wake-up that comes before the `suspend` is not lost. One for a sleeper that has been killed
    ;; or redirected is ignored, because its continuation has expired.
    (define (sleep v seen)
      (call/ep
       (lambda (wake)
         (when ((exclusion-of v)
                (lambda ()
                  (and (eq? (value-of v) seen)
                       (begin (set-sleepers! v (cons wake (sleepers-of v))) #t))))
           (suspend)))))

    ;; All sleepers wake, since a single chosen one might be dead, or be killed before it passes.
    (define (assign! v value)
      (set-value! v (touch value))
      (let ((sleepers (sleepers-of v)))
        (unless (null? sleepers)
          (set-sleepers! v '())
          (for-each (lambda (wake) (wake #t)) (reverse sleepers)))))

    (define (produce v up)
      ((exclusion-of v) (lambda () (assign! v (up (value-of v)))))
      (void))

    ;; Gives #f on passing, or else a list of the value that did not pass.
    (define (attempt v pass? down)
      ((exclusion-of v)
       (lambda ()
         (let ((value (value-of v)))
           (cond ((not (pass? value)) (list value))
                 ((divisible? v) #f)
                 (else (assign! v (down value)) #f))))))

    ;; A divisible consume releases the lock between its test and its assignment.
    (define (consume v pass? down)
      (let ((refused (attempt v pass? down)))
        (cond (refused
               ((waiting-of v) v (car refused))
               (consume v pass? down))
              ((divisible? v) (produce v down))
              (else (void)))))))
