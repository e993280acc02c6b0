;;; A lock built from messages alone, in the organisations of Saito (1974, section 4.3). See
;;; docs/libraries.md.
;;;
;;; A CE's flags are local variables that no other CE sees. To test and set another CE's flag, a
;;; process sends a request as an interrupt over the link. That CE's handler does the operation and
;;; sends the answer back as data.
;;;
;;; Several processes of one CE may be asking at once, so each acquisition has a number, the
;;; `asker`, which comes back with its answers. It is the CE's number plus a multiple of (ce-count).

(define-library (paisim organisations)
  (export run-organisation)
  (import (paisim interrupts))
  (begin
    ;;; A station is one CE's state: its handler, its unread messages and a count of those it sent.

    (define-record-type station
      (make-station ce handler unread sent caller last-asker users paused receiving? sleepers)
      station?
      (ce station-ce)
      (handler station-handler set-station-handler!)
      (unread station-unread set-station-unread!) ; Data that came before it was wanted.
      (sent station-sent set-station-sent!)
      (caller station-caller set-station-caller!) ; The asker that is calling the handler, or #f.
      (last-asker station-last-asker set-station-last-asker!)
      (users station-users set-station-users!)    ; How many want the lock, or hold it.
      (paused station-paused set-station-paused!) ; Cycles spent in pauses.
      (receiving? station-receiving? set-station-receiving!)
      (sleepers station-sleepers set-station-sleepers!))

    (define (ce-of asker)
      (remainder asker (ce-count)))

    (define (attach! station)
      (move (station-ce station))
      (link-attach! (lambda (sender . items) (apply (station-handler station) items))))

    (define (send-counted! station send! to items)
      (set-station-sent! station (+ (station-sent station) 1))
      (apply send! to items))

    (define (keep! station items)
      (set-station-unread! station (cons items (station-unread station))))

    ;; Calls the handler of CE `to` with the items: by an interrupt, or directly if it is this CE.
    ;; The items are an operation, an asker, and perhaps more.
    (define (request! station to . items)
      (critical
       (cond ((= to (station-ce station))
              (set-station-caller! station (cadr items))
              (apply (station-handler station) items)
              (set-station-caller! station #f))
             (else (send-counted! station link-interrupt! to items)))))

    ;; A handler answers with this. A process in link-receive wakes only for a message, so an answer
    ;; to this CE goes over the link too, unless its asker called the handler directly.
    (define (answer! station asker value)
      (if (eqv? asker (station-caller station))
          (keep! station (list asker value))
          (send-counted! station link-send! (ce-of asker) (list asker value))))

    ;; Returns the value of the next message with this tag, and keeps other messages for later. One
    ;; process at a time receives. The others sleep, and look again after each message.
    (define (await station tag)
      (let ((found (critical (look station tag))))
        (cond ((pair? found) (%order 'acquire) (cadr found))
              (else (when (eq? found 'receive)
                      (receive! station))
                    (await station tag)))))

    (define (look station tag)
      (let ((items (assv tag (station-unread station))))
        (cond (items
               (%order 'hide)
               (set-station-unread! station (delete items (station-unread station) eq?))
               (%order 'show)
               items)
              ((station-receiving? station)
               (call/ep (lambda (wake)
                          (set-station-sleepers! station (cons wake (station-sleepers station)))
                          (suspend))))
              (else (set-station-receiving! station #t)
                    'receive))))

    (define (receive! station)
      (let ((message (link-receive)))
        (critical
         (keep! station (cdr message))
         (set-station-receiving! station #f)
         (for-each (lambda (wake) (wake 'woken)) (station-sleepers station))
         (set-station-sleepers! station '()))))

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

    ;; The flag may be held by another process of this CE, which needs the CE in order to clear it.
    ;; Its pauses are no part of this one's attempt, or each pause would lengthen the next.
    (define (retry-until station taken? asker interval)
      (define (unpaused-time)
        (- (clock) (station-paused station)))
      (let ((start (unpaused-time)))
        (unless (taken? asker)
          (let ((pause (interval (current-ce) (max 0 (- (unpaused-time) start))))
                (before (clock)))
            (compute pause)
            (set-station-paused! station (+ (- (clock) before) (station-paused station))))
          (when (> (station-users station) 1)
            (%give-way))
          (retry-until station taken? asker interval))))

    ;; Makes a protocol's two procedures into acquire! and release!, for any process of the CE.
    (define (for-any-process station acquire release)
      (values (lambda ()
                (attach! station)
                (acquire (critical
                          (set-station-users! station (+ (station-users station) 1))
                          (set-station-last-asker! station
                                                   (+ (station-last-asker station) (ce-count)))
                          (station-last-asker station))))
              (lambda ()
                (%order 'release)
                (move (station-ce station))
                (critical (set-station-users! station (max 0 (- (station-users station) 1))))
                (release))))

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
      (define (take-all? asker)
        (let next ((wanted order) (taken '()))
          (or (null? wanted)
              (begin
                (request! station (car wanted) 'test-and-set asker)
                (cond ((await station asker) (clear-all! taken) #f)
                      (else (next (cdr wanted) (cons (car wanted) taken))))))))
      (set-station-handler! station
                            (lambda (operation asker)
                              (when (eq? operation 'test-and-set)
                                (answer! station asker flag))
                              (set! flag (eq? operation 'test-and-set))))
      (for-any-process station
                       (lambda (asker) (retry-until station take-all? asker interval))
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
        (let ((ce (ce-of asker)))
          (if (or (= ce me) (= (parent ce) me))
              (answer! station asker was-set)
              (request! station (child-towards ce) 'answer asker was-set))))
      (define (taken? asker)
        (request! station me 'test-and-set asker group)
        (not (await station asker)))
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
      (for-any-process station
                       (lambda (asker) (retry-until station taken? asker interval))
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
        (%order 'hide)
        (set! askers (append askers (list asker)))
        (%order 'show)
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
      (for-any-process station
                       (lambda (asker) (request! station me 'set asker) (await station asker))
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
      (let ((station (make-station ce #f '() 0 #f ce 0 0 #f '())))
        (let-values (((acquire! release!) (make-protocol station)))
          (attach! station)
          (barrier station)
          (let ((result (body acquire! release! (lambda () (attach! station) (barrier station)))))
            (barrier station)
            (cons result (station-sent station))))))

    (define (run-organisation kind body . options)
      (let* ((make-protocol (protocol-maker kind (parse-options options)))
             (outcomes (pmapcar (lambda (ce) (run-station ce make-protocol body))
                                (iota (ce-count)))))
        (values (map car outcomes) (apply + (map cdr outcomes)))))))
