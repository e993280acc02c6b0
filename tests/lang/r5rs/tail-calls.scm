;; out: 32 passed
;; options: --set heap.max_stack_bytes=16384
;; stress: no
;; Each loop goes round more often than the stack has words.
(include "../data/checks.inc")

(define-syntax stays-flat
  (syntax-rules ()
    ((_ (loop n) context ...)
     (begin (compare 'context
                     (letrec ((loop (lambda (left)
                                      (let ((n (- left 1)))
                                        (if (= left 0) 'done context))))
                              (escaping (list loop)))
                       (loop 3000))
                     'done)
            ...))))

(stays-flat (loop n)
  (if n (loop n)) (if #f #f (loop n)) (begin n (loop n)) (and n (loop n)) (or #f (loop n))
  (when n (loop n)) (unless #f (loop n))
  (cond (n (loop n))) (cond (n => loop)) (cond (#f 1) (else (loop n)))
  (case 1 ((1) (loop n))) (case n (else (loop n))) (case n (else => loop))
  (let ((m n)) (loop m)) (let* ((m n) (k m)) (loop k)) (let inner () (loop n))
  (letrec ((m n)) (loop m)) (letrec* ((m n)) (loop m)) (let () (define m n) (loop m))
  (let-syntax () (loop n)) (letrec-syntax () (loop n)) (do () (#t (loop n)))
  (let-values (((a b) (values n n)) ((c) n)) (loop a)) (let*-values (((a) n)) (loop a))
  ((case-lambda ((a b) a) ((a) (loop a))) n) (cond-expand (else (loop n)))
  (apply loop (list n)) (call/cc (lambda (k) (loop n))) (call-with-values (lambda () n) loop)
  (eval (list loop n) (interaction-environment))
  (guard (e (#t (loop n))) (raise 'again)))

(define (count-down n) (if (= n 0) (delay 'done) (delay-force (count-down (- n 1)))))
(check ((force (count-down 3000)) done))

(report)
