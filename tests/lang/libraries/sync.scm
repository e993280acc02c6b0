;; The six systems of (paisim sync), blocking. test_sync.py runs this on more machines.
;; out: (12 12 12 12 12 12)
;; out: (early 1)
;; out: (#(1 0) #(0 0))
;; out: (#(-2 0) #(0 -1))
;; out: (on off)
;; out: zero
;; out: (gave-up 0)
;; out: (left 1)
;; out: (oops 1)
(import (paisim sync))
(define (show x) (write x) (newline))
(define (later thunk) (compute 300000) (thunk))

(define (guarded-total v enter leave)
  (define total 0)
  (define (work i)
    (do ((round 0 (+ round 1))) ((= round 4))
      (enter v)
      (let ((before total))
        (compute 20000)
        (set! total (+ before 1)))
      (leave v)))
  (pmapcar work '(1 2 3))
  total)

(show (list (guarded-total (make-semaphore 1) semaphore-p! semaphore-v!)
            (guarded-total (make-semaphore 3)
                           (lambda (s) (chunk-p! s 2)) (lambda (s) (chunk-v! s 2)))
            (guarded-total (make-semaphore-set '(2 1))
                           (lambda (s) (multiple-p! s 0 1)) (lambda (s) (multiple-v! s 0 1)))
            (guarded-total (make-up/down '(1 -1)) (lambda (s) (down! s 0)) (lambda (s) (up! s 0)))
            (guarded-total (let ((s (make-wakeup-switch))) (wakeup! s) s) block! wakeup!)
            (guarded-total (make-interlock) lock! unlock!)))

;; A large request does not hold up a small one.
(let* ((s (make-semaphore 0))
       (large (future (chunk-p! s 3)))
       (small (future (begin (chunk-p! s 1) 'early))))
  (later (lambda () (semaphore-v! s)))
  (touch small)
  (chunk-v! s 4)
  (touch large)
  (show (list (touch small) (sync-value s))))

;; PV multiple takes nothing until it can take all.
(let* ((set (make-semaphore-set '(1 0)))
       (both (future (multiple-p! set 0 1)))
       (before (later (lambda () (sync-value set)))))
  (multiple-v! set 1)
  (touch both)
  (show (list before (sync-value set))))

;; Readers look at the writers' count alone, and a writer at both.
(let ((system (make-up/down '(0 0))))
  (down! system 0 1)
  (down! system 0 1)
  (let* ((writer (future (down! system 1)))
         (before (later (lambda () (sync-value system)))))
    (up! system 0)
    (up! system 0)
    (touch writer)
    (show (list before (sync-value system)))))

;; A switch remembers one wake-up.
(let ((switch (make-wakeup-switch)))
  (wakeup! switch)
  (wakeup! switch)
  (let ((before (sync-value switch)))
    (block! switch)
    (show (list before (sync-value switch)))))

;; A down function may be what lets another process pass.
(let ((v (make-sync-variable 1)))
  (par (consume! v zero? (lambda (x) 'zero))
       (later (lambda () (consume! v positive? 1-))))
  (show (sync-value v)))

;; A killed waiter takes neither a unit nor a wake-up.
(let* ((s (make-semaphore 0))
       (result (par-or (later (lambda () 'gave-up)) (semaphore-p! s))))
  (par (semaphore-p! s) (later (lambda () (semaphore-v! s))))
  (show (list result (sync-value s))))

;; Nor is a waiter that was redirected called back.
(let* ((s (make-semaphore 0))
       (result (call/cc (lambda (k) (spawn (later (lambda () (k 'left)))) (semaphore-p! s)))))
  (semaphore-v! s)
  (show (list result (sync-value s))))

;; An error leaves the variable as it was, and usable.
(let* ((v (make-sync-variable 0))
       (result (guard (e (#t e)) (consume! v zero? (lambda (x) (raise 'oops))))))
  (produce! v 1+)
  (show (list result (sync-value v))))
