;;; The queues and sets of the thread libraries. They take no locks, because the dispatcher's lock
;;; guards them all.

(define-library (paisim threads queues)
  (import (paisim threads structures))
  (export make-queue enqueue! dequeue! fifo-queue lifo-queue priority-queue
          make-roster roster-empty? roster-add! roster-remove! roster-delete! roster->list)
  (begin
    ;; A queue is a list, and that list's last pair.
    (define (make-queue)
      (cons '() #f))

    (define (enqueue! queue item)
      (let ((entry (cons item '())))
        (if (null? (car queue))
            (set-car! queue entry)
            (set-cdr! (cdr queue) entry))
        (set-cdr! queue entry)))

    (define (push! queue item)
      (if (null? (car queue))
          (enqueue! queue item)
          (set-car! queue (cons item (car queue)))))

    (define (dequeue! queue)
      (let ((entry (car queue)))
        (and (pair? entry)
             (begin (set-car! queue (cdr entry))
                    (car entry)))))

    ;; A ready queue is two procedures: (put! thread priority yielded?), and (take!), which gives a
    ;; thread or #f.
    (define (fifo-queue)
      (let ((queue (make-queue)))
        (values (lambda (thread priority yielded?) (enqueue! queue thread))
                (lambda () (dequeue! queue)))))

    ;; A thread that yields goes to the back, or it would be taken again at once.
    (define (lifo-queue)
      (let ((queue (make-queue)))
        (values (lambda (thread priority yielded?)
                  (if yielded? (enqueue! queue thread) (push! queue thread)))
                (lambda () (dequeue! queue)))))

    ;; `levels` is a dummy item and then one (priority . queue) for each priority that has a thread,
    ;; highest first.
    (define (priority-queue)
      (define levels (list #f))
      (define (put! thread priority yielded?)
        (let search ((before levels))
          (let ((rest (cdr before)))
            (cond ((or (null? rest) (< (caar rest) priority))
                   (set-cdr! before (cons (cons priority (make-queue)) rest))
                   (enqueue! (cdadr before) thread))
                  ((= (caar rest) priority) (enqueue! (cdar rest) thread))
                  (else (search rest))))))
      (define (take!)
        (and (pair? (cdr levels))
             (let* ((queue (cdadr levels))
                    (thread (dequeue! queue)))
               (when (null? (car queue))
                 (set-cdr! levels (cddr levels)))
               thread)))
      (values put! take!))

    ;; A roster is a set, kept as a circular doubly linked list so that removal takes constant time.
    (define-structure make-link
      (link-item)
      (link-previous set-link-previous!)
      (link-next set-link-next!))

    (define (connect! first second)
      (set-link-next! first second)
      (set-link-previous! second first))

    (define (make-roster)
      (let ((roster (make-link #f #f #f)))
        (connect! roster roster)
        roster))

    (define (roster-empty? roster)
      (eq? (link-next roster) roster))

    ;; Returns what roster-remove! takes.
    (define (roster-add! roster item)
      (let ((entry (make-link item (link-previous roster) roster)))
        (set-link-next! (link-previous roster) entry)
        (set-link-previous! roster entry)
        entry))

    (define (roster-remove! entry)
      (connect! (link-previous entry) (link-next entry)))

    ;; Searches for the item, and says whether it was there. Removing its entry again does nothing.
    (define (roster-delete! roster item)
      (let search ((entry (link-next roster)))
        (cond ((eq? entry roster) #f)
              ((eq? (link-item entry) item)
               (roster-remove! entry)
               (connect! entry entry)
               #t)
              (else (search (link-next entry))))))

    (define (roster->list roster)
      (do ((entry (link-previous roster) (link-previous entry))
           (items '() (cons (link-item entry) items)))
          ((eq? entry roster) items)))))
