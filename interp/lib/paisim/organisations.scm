;;; A lock built from messages alone, in the organisations of Saito (1974, section 4.3). See
;;; docs/libraries.md.
;;;
;;; One process runs on each CE, and its flags are local variables that no other process sees. To
;;; test and set another CE's flag, it sends a request as an interrupt over the link. That CE's
;;; handler does the operation and sends the answer back as data.

(define-library (paisim organisations)
  (export run-organisation)
  (import (paisim interrupts))
  (begin
    ;;; A station is one CE's state: its handler, its unread messages and a count of those it sent.

    (define-record-type station
      (make-station ce handler unread sent direct?)
      station?
      (ce station-ce)
      (handler station-handler set-station-handler!)
      (unread station-unread set-station-unread!) ; Data that came before it was wanted.
      (sent station-sent set-station-sent!)
      (direct? station-direct? set-station-direct!)) ; The CE is calling its own handler.

    (define (send-counted! station send! to items)
      (set-station-sent! station (+ (station-sent station) 1))
      (apply send! to items))

    (define (keep! station items)
      (set-station-unread! station (cons items (station-unread station))))

    ;; Calls the handler of CE `to` with the items: by an interrupt, or directly if it is this CE.
    (define (request! station to . items)
      (critical
       (cond ((= to (station-ce station))
              (set-station-direct! station #t)
              (apply (station-handler station) items)
              (set-station-direct! station #f))
             (else (send-counted! station link-interrupt! to items)))))

    ;; A handler answers with this. A CE that waits in link-receive wakes only for a message, so an
    ;; answer to itself goes over the link too, unless it called the handler directly.
    (define (answer! station to value)
      (if (and (= to (station-ce station)) (station-direct? station))
          (keep! station (list 'answer value))
          (send-counted! station link-send! to (list 'answer value))))

    ;; Returns the value of the next message with this tag, and keeps other messages for later.
    (define (await station tag)
      (let ((items (assq tag (station-unread station))))
        (cond (items
               (set-station-unread! station (delete items (station-unread station) eq?))
               (cadr items))
              (else (keep! station (cdr (link-receive)))
                    (await station tag)))))

    ;; `arrived` passes from the last CE down to CE 0, which sends `go` to all. The linear
    ;; protocol's releases travel down the same links, so they have all been delivered by then.
    (define (barrier station)
      (let ((me (station-ce station)))
        (when (< me (- (ce-count) 1))
          (await station 'arrived))
        (if (> me 0)
            (link-send! (- me 1) 'arrived #t)
            (for-each (lambda (ce) (link-send! ce 'go #t)) (iota (ce-count))))
        (await station 'go)))

    (define (retry-until taken? interval)
      (let ((start (clock)))
        (unless (taken?)
          (compute (interval (current-ce) (- (clock) start)))
          (retry-until taken? interval))))

    ;;; The protocols. Each gives its station a handler, and returns acquire! and release!.

    ;; Every CE has a flag, and holding the lock means having set them all. A CE that finds one
    ;; already set clears those that it has taken, pauses, and tries again.
    (define (democratic station common-order? interval)
      (define me (station-ce station))
      (define flag #f)
      (define order
        (map (lambda (ce) (modulo ce (ce-count))) (iota (ce-count) (if common-order? 0 me))))
      (define (clear-all! ces)
        (for-each (lambda (ce) (request! station ce 'clear me)) ces))
      (define (take-all?)
        (let next ((wanted order) (taken '()))
          (or (null? wanted)
              (begin
                (request! station (car wanted) 'test-and-set me)
                (cond ((await station 'answer) (clear-all! taken) #f)
                      (else (next (cdr wanted) (cons (car wanted) taken))))))))
      (set-station-handler! station
                            (lambda (operation asker)
                              (when (eq? operation 'test-and-set)
                                (answer! station asker flag))
                              (set! flag (eq? operation 'test-and-set))))
      (values (lambda () (retry-until take-all? interval))
              (lambda () (clear-all! (reverse order)))))

    ;; The root of a subtree is the master of that group and keeps its flag. Messages follow the
    ;; edges of the tree. With every other CE a child of CE 0, this is the tyrannic organisation.
    (define (tree station fan-out group interval)
      (define me (station-ce station))
      (define flag #f)
      (define (parent ce) (quotient (- ce 1) fan-out))
      (define (child-towards ce)
        (if (= (parent ce) me) ce (child-towards (parent ce))))
      (define (pass-down! asker was-set)
        (if (or (= asker me) (= (parent asker) me))
            (answer! station asker was-set)
            (request! station (child-towards asker) 'answer asker was-set)))
      (define (taken?)
        (request! station me 'test-and-set me group)
        (not (await station 'answer)))
      (unless (and (exact-integer? group)
                   (let above? ((ce me)) (or (= ce group) (and (> ce 0) (above? (parent ce))))))
        (error "run-organisation: a CE's group must be itself or an ancestor; got CE and group"
               me group))
      (set-station-handler! station
                            (lambda (operation asker detail)
                              (cond ((eq? operation 'answer) (pass-down! asker detail))
                                    ((not (= detail me))
                                     (request! station (parent me) operation asker detail))
                                    ((eq? operation 'clear) (set! flag #f))
                                    (else (pass-down! asker flag)
                                          (set! flag #t)))))
      (values (lambda () (retry-until taken? interval))
              (lambda () (request! station me 'clear me group))))

    ;; CE i needs the flags of CEs i down to 0. Its request goes from each to the next, and queues
    ;; wherever the flag is set.
    (define (linear station)
      (define me (station-ce station))
      (define askers '()) ; The first has this CE's flag.
      (define (pass-on!)
        (if (= me 0)
            (answer! station (car askers) #f)
            (request! station (- me 1) 'set (car askers))))
      (define (set-flag! asker)
        (set! askers (append askers (list asker)))
        (when (null? (cdr askers))
          (pass-on!)))
      (define (clear-flag! asker)
        (set! askers (cdr askers))
        (when (> me 0)
          (request! station (- me 1) 'clear asker))
        (when (pair? askers)
          (pass-on!)))
      (set-station-handler! station
                            (lambda (operation asker)
                              (if (eq? operation 'set) (set-flag! asker) (clear-flag! asker))))
      (values (lambda () (request! station me 'set me) (await station 'answer))
              (lambda () (request! station me 'clear me))))

    (define (hardware flag)
      (values (lambda () (let spin () (when (test-and-set! flag) (spin))))
              (lambda () (clear! flag))))

    ;;; Running one.

    (define (default-options)
      `((order . common)
        ;; Without a pause, requests would interrupt a master that holds the lock so often that it
        ;; could never release it.
        (retry . ,(lambda (ce attempt) (quotient (* attempt (ce-count)) 4)))
        (fan-out . 2)
        (group . ,(lambda (ce) 0))))

    (define (valid-option? name value)
      (case name
        ((order) (memq value '(common own-first)))
        ((retry group) (procedure? value))
        ((fan-out) (and (exact-integer? value) (> value 0)))
        (else #f)))

    (define (parse-options items)
      (cond ((null? items) (default-options))
            ((and (pair? (cdr items)) (valid-option? (car items) (cadr items)))
             (cons (cons (car items) (cadr items)) (parse-options (cddr items))))
            (else (error "run-organisation: unknown option or bad value:" (car items)))))

    (define (protocol-maker kind options)
      (define (option name) (cdr (assq name options)))
      (define retry (option 'retry))
      (case kind
        ((democratic)
         (lambda (station) (democratic station (eq? (option 'order) 'common) retry)))
        ((tyrannic) (lambda (station) (tree station (ce-count) 0 retry)))
        ((tree)
         (lambda (station) (tree station (option 'fan-out) ((option 'group) (current-ce)) retry)))
        ((linear) linear)
        ((hardware) (let ((flag (make-flag))) (lambda (station) (hardware flag))))
        (else (error "run-organisation: expected democratic, tyrannic, linear, tree or hardware, got"
                     kind))))

    ;; The second barrier keeps a CE that has finished answering requests until all have finished.
    (define (run-station ce make-protocol body)
      (move ce)
      (let ((station (make-station ce #f '() 0 #f)))
        (let-values (((acquire! release!) (make-protocol station)))
          (link-attach! (lambda (sender . items) (apply (station-handler station) items)))
          (barrier station)
          (let ((result (body acquire! release! (lambda () (barrier station)))))
            (barrier station)
            (cons result (station-sent station))))))

    (define (run-organisation kind body . options)
      (let* ((make-protocol (protocol-maker kind (parse-options options)))
             (outcomes (pmapcar (lambda (ce) (run-station ce make-protocol body))
                                (iota (ce-count)))))
        (values (map car outcomes) (apply + (map cdr outcomes)))))))
