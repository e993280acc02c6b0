;;; Saito's consume and produce, and the six systems of his Table 1. See docs/libraries.md.
;;;
;;; Each system is only a choice of value, pass condition, down function and up function. For a
;;; semaphore they are a count, positive?, 1- and 1+. sync/general.scm does the waiting.

(define-library (paisim sync)
  (import (paisim expect) (paisim sync general))
  (export make-sync-variable sync-value consume! produce!
          make-semaphore semaphore? semaphore-p! semaphore-v!
          chunk-p! chunk-v!
          make-semaphore-set multiple-p! multiple-v!
          make-up/down down! up!
          make-wakeup-switch block! wakeup!
          make-interlock lock! unlock!)
  (begin
    (define (count? x) (and (exact-integer? x) (>= x 0)))
    (define (list-of ok?) (lambda (x) (and (list? x) (every ok? x))))

    ;;; The general form

    (define (make-sync-variable value . options)
      (make-variable 'make-sync-variable 'general (touch value) options))

    (define (sync-value v)
      (expect 'sync-value variable? "a synchronisation variable" v)
      (value-of v))

    (define (consume! v pass? down)
      (expect 'consume! variable? "a synchronisation variable" v)
      (expect 'consume! procedure? "a procedure as the pass condition" pass?)
      (expect 'consume! procedure? "a procedure as the down function" down)
      (consume v pass? down))

    (define (produce! v up)
      (expect 'produce! variable? "a synchronisation variable" v)
      (expect 'produce! procedure? "a procedure as the up function" up)
      (produce v up))

    ;;; Semaphores

    (define semaphore? (variable-of-kind? 'semaphore))

    (define (make-semaphore count . options)
      (expect 'make-semaphore count? "a count of 0 or more" count)
      (make-variable 'make-semaphore 'semaphore (touch count) options))

    (define (semaphore-p! s)
      (expect 'semaphore-p! semaphore? "a semaphore" s)
      (consume s positive? 1-))

    (define (semaphore-v! s)
      (expect 'semaphore-v! semaphore? "a semaphore" s)
      (produce s 1+))

    ;;; PV chunk

    (define (chunk-p! s n)
      (expect 'chunk-p! semaphore? "a semaphore" s)
      (expect 'chunk-p! count? "a count of 0 or more" n)
      (consume s (lambda (x) (>= x n)) (lambda (x) (- x n))))

    (define (chunk-v! s n)
      (expect 'chunk-v! semaphore? "a semaphore" s)
      (expect 'chunk-v! count? "a count of 0 or more" n)
      (produce s (lambda (x) (+ x n))))

    ;;; PV multiple. Here and in up/down the value is a vector, which is replaced and never changed.

    (define (expect-indices who v indices)
      (let ((size (vector-length (value-of v))))
        (expect who
                (list-of (lambda (i) (and (count? i) (< i size))))
                (string-append "indices below " (number->string size))
                indices)
        (expect who (lambda (x) (equal? x (delete-duplicates x))) "distinct indices" indices)))

    (define (adding amount indices)
      (lambda (old)
        (let ((new (vector-copy old)))
          (for-each (lambda (i) (vector-set! new i (+ (vector-ref old i) amount))) indices)
          new)))

    (define semaphore-set? (variable-of-kind? 'semaphore-set))

    (define (make-semaphore-set counts . options)
      (expect 'make-semaphore-set (list-of count?) "a list of counts of 0 or more" counts)
      (make-variable 'make-semaphore-set 'semaphore-set (list->vector counts) options))

    (define (multiple-p! set . indices)
      (expect 'multiple-p! semaphore-set? "a semaphore set" set)
      (expect-indices 'multiple-p! set indices)
      (consume set
               (lambda (x) (every (lambda (i) (positive? (vector-ref x i))) indices))
               (adding -1 indices)))

    (define (multiple-v! set . indices)
      (expect 'multiple-v! semaphore-set? "a semaphore set" set)
      (expect-indices 'multiple-v! set indices)
      (produce set (adding 1 indices)))

    ;;; Up/down

    (define up/down? (variable-of-kind? 'up/down))

    (define (make-up/down counts . options)
      (expect 'make-up/down (list-of exact-integer?) "a list of integers" counts)
      (make-variable 'make-up/down 'up/down (list->vector counts) options))

    (define (down! system i . application)
      (expect 'down! up/down? "an up/down system" system)
      (expect-indices 'down! system (list i))
      (expect-indices 'down! system application)
      (let ((summed (if (null? application) (iota (vector-length (value-of system))) application)))
        (consume system
                 (lambda (x) (>= (fold (lambda (j sum) (+ sum (vector-ref x j))) 0 summed) 0))
                 (adding -1 (list i)))))

    (define (up! system i)
      (expect 'up! up/down? "an up/down system" system)
      (expect-indices 'up! system (list i))
      (produce system (adding 1 (list i))))

    ;;; Block/wakeup

    (define (on? x) (eq? x 'on))
    (define (off? x) (eq? x 'off))
    (define (turn-on x) 'on)
    (define (turn-off x) 'off)

    (define wakeup-switch? (variable-of-kind? 'wakeup-switch))

    (define (make-wakeup-switch . options)
      (make-variable 'make-wakeup-switch 'wakeup-switch 'off options))

    (define (block! switch)
      (expect 'block! wakeup-switch? "a wakeup switch" switch)
      (consume switch on? turn-off))

    (define (wakeup! switch)
      (expect 'wakeup! wakeup-switch? "a wakeup switch" switch)
      (produce switch turn-on))

    ;;; Lock/unlock

    (define interlock? (variable-of-kind? 'interlock))

    (define (make-interlock . options)
      (make-variable 'make-interlock 'interlock 'off options))

    (define (lock! key)
      (expect 'lock! interlock? "an interlock" key)
      (consume key off? turn-on))

    (define (unlock! key)
      (expect 'unlock! interlock? "an interlock" key)
      (produce key turn-off))))
