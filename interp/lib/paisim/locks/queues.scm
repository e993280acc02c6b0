;;; Locks that serve their waiters in order of arrival. They differ in what a waiter spins on.
;;;
;;; Every atomic object has a cache line to itself. So where an algorithm keeps two fields in one
;;; line, they are packed into one fixnum here, and a field is changed by adding to that.

(define-library (paisim locks queues)
  (import (srfi 230) (paisim expect) (paisim locks handles))
  (export make-ticket-lock make-proportional-ticket-lock make-array-lock make-mcs-lock
          make-clh-lock)
  (begin
    ;; What 1 in the upper of two packed fields adds to the fixnum.
    (define-syntax upper
      (syntax-rules ()
        ((_) 1048576)))

    ;;; Ticket locks: all waiters watch the number being served.
    ;;;
    ;;; That number is the upper field. The lower is how many tickets are out, which unlike the next
    ;;; ticket's number cannot overflow into its neighbour.

    (define (make-counter-lock await-turn)
      (let ((counters (make-atomic-fxbox 0)))
        (define (acquire!)
          (let* ((found (atomic-fxbox+/fetch! counters 1))
                 (ahead (remainder found (upper))))
            (when (> ahead 0)
              (await-turn counters (+ (quotient found (upper)) ahead) ahead))))
        (define (release!) (atomic-fxbox+/fetch! counters (- (upper) 1)))
        (make-lock (lambda () (values acquire! release!)))))

    (define (make-ticket-lock)
      (make-counter-lock
       (lambda (counters ticket ahead)
         (let ((turn (* ticket (upper))))
           (let spin ()
             (when (< (atomic-fxbox-ref counters) turn)
               (spin)))))))

    ;; Each process ahead needs at least `hand-over` cycles, so it is no use looking sooner.
    (define (make-proportional-ticket-lock hand-over)
      (expect 'make-proportional-ticket-lock positive-integer? "a pause of 1 cycle or more"
              hand-over)
      (make-counter-lock
       (lambda (counters ticket ahead)
         (let spin ((ahead ahead))
           (when (> ahead 0)
             (compute (* ahead hand-over))
             (spin (- ticket (quotient (atomic-fxbox-ref counters) (upper)))))))))

    ;;; Anderson's array lock: each waiter watches the slot that its ticket selects.
    ;;;
    ;;; An open slot holds the ticket that it admits, where Anderson's holds a bit. That costs the
    ;;; same, and still excludes when there are more waiters than slots.

    (define (make-slot i) (make-atomic-box (and (= i 0) 0)))

    (define (make-slot-on-its-ce i)
      (move i)
      (make-slot i))

    (define (make-array-lock size . options)
      (expect 'make-array-lock positive-integer? "1 slot or more" size)
      (expect 'make-array-lock (lambda (x) (member x '(() (spread)))) "no option but spread" options)
      (let ((next-ticket (make-atomic-fxbox 0))
            (all-slots (if (null? options)
                           (map make-slot (iota size))
                           (pmapcar make-slot-on-its-ce (iota size)))))
        (make-lock
         (lambda ()
           ;; Compiled code would calculate a slot's address. A table of one's own comes nearest.
           (let ((slots (list->vector all-slots))
                 (held 0))
             (define (acquire!)
               (let* ((ticket (atomic-fxbox+/fetch! next-ticket 1))
                      (slot (vector-ref slots (remainder ticket size))))
                 (set! held ticket)
                 (let spin ()
                   (unless (eq? (atomic-box-ref slot) ticket)
                     (spin)))))
             (define (release!)
               (let* ((ticket held)
                      (next (+ ticket 1)))
                 (atomic-box-set! (vector-ref slots (remainder ticket size)) #f)
                 (atomic-box-set! (vector-ref slots (remainder next size)) next)))
             (values acquire! release!))))))

    ;;; Mellor-Crummey and Scott's lock (MCS): each waiter watches its own node in a linked queue.
    ;;;
    ;;; A node's upper field is -1 while it must wait. The lower is its successor's index in the
    ;;; vector `nodes`, or 0 for none.

    (define (register! nodes node)
      (let* ((old (atomic-box-ref nodes))
             (new (vector-append old (vector node))))
        (if (eq? (atomic-box-compare-and-swap! nodes old new) old)
            (vector-length old)
            (register! nodes node))))

    (define (make-mcs-lock)
      (let ((tail (make-atomic-box #f))
            (nodes (make-atomic-box (vector #f))))
        (make-lock
         (lambda ()
           (let* ((node (make-atomic-fxbox 0))
                  (index (register! nodes node)))
             (define (acquire!)
               (atomic-fxbox-set! node 0)
               (let ((predecessor (atomic-box-swap! tail node)))
                 (when predecessor
                   (atomic-fxbox-/fetch! node (upper))
                   (atomic-fxbox+/fetch! predecessor index)
                   (let spin ()
                     (when (< (atomic-fxbox-ref node) 0)
                       (spin))))))
             (define (hand-to successor)
               (atomic-fxbox+/fetch! (vector-ref (atomic-box-ref nodes) successor) (upper)))
             (define (release!)
               (let ((successor (atomic-fxbox-ref node)))
                 (cond ((> successor 0) (hand-to successor))
                       ((not (eq? (atomic-box-compare-and-swap! tail node #f) node))
                        ;; Another process has joined the queue, and is about to link itself in.
                        (let spin ()
                          (let ((successor (atomic-fxbox-ref node)))
                            (if (> successor 0) (hand-to successor) (spin))))))))
             (values acquire! release!))))))

    ;;; Craig, Landin and Hagersten's lock (CLH): each waiter watches its predecessor's node, which
    ;;; is #t until that one releases. A releaser's node is still being watched, so it takes over
    ;;; its predecessor's.

    (define (make-clh-lock)
      (let ((tail (make-atomic-box (make-atomic-box #f))))
        (make-lock
         (lambda ()
           (let ((own (make-atomic-box #f))
                 (watched #f))
             (define (acquire!)
               (let ((node own))
                 (atomic-box-set! node #t)
                 (let ((predecessor (atomic-box-swap! tail node)))
                   (set! watched predecessor)
                   (let spin ()
                     (when (atomic-box-ref predecessor)
                       (spin))))))
             (define (release!)
               (atomic-box-set! own #f)
               (set! own watched))
             (values acquire! release!))))))))
