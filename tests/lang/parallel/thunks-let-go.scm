;; out: 13 passed
;; options: --set heap.max_bytes=4194304
;; stress: no
;; Neither a process nor its parent holds on to a variable that the process has finished with.
(include "../space/streams.inc")

(lets-go (s n)
  (future (max (walk s n) n))
  (future (max (walk s n) n) :on 1)
  (pcall max (max (walk s n) n) 0)
  (eager max (max (walk s n) n) 0)
  (par 0 (max (walk s n) n))
  (par-and #t (max (walk s n) n))
  (par-or #f (max (walk s n) n))
  (pcond ((max (walk s n) n) => values))
  (pcond# (#t (max (walk s n) n)))
  (car (pmapcar (lambda (t) (walk t n)) (list s)))
  ((exlambda (t) (max (walk t n) n)) s)
  (call/cc (lambda (k) (spawn (k (walk s n))) (suspend)))
  (with-priority 1 (max (walk s n) n)))

(report)
