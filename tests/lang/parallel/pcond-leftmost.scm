;; The leftmost true test wins even when it is the slowest; errors to its right do not count.
;; kernel: yes
;; out: (slow other second)
(define (slow-true n) (if (zero? n) #t (slow-true (- n 1))))
(display (list (pcond ((slow-true 300) 'slow) (#t 'fast) ((car 5) 'broken))
               (pcond (#f 1) ((not (slow-true 50)) 2) (else 'other))
               (pcond# (#f (raise 'unused)) ((slow-true 100) 'second) (else 'third))))
(newline)
