;;; Spinning barriers, as Mellor-Crummey and Scott (1991) give them.
;;;
;;; Each party makes a node of its own, which holds what it spins on, and publishes it. The first
;;; time that it waits, it looks up the nodes of the parties that it signals.
;;;
;;; A signal is a *sense*, #t and #f in turn, so nothing has to be cleared between rounds.

(define-library (paisim locks barriers)
  (import (srfi 230) (paisim expect))
  (export make-barrier barrier? barrier-handle
          make-central-barrier make-tree-barrier make-dissemination-barrier)
  (begin
    (define-record-type barrier
      (new-barrier nodes make-node connect)
      barrier?
      (nodes nodes-of)
      (make-node node-maker)
      (connect connector))

    (define (expect-parties who parties)
      (expect who positive-integer? "1 party or more" parties))

    (define unpublished (list 'unpublished))

    ;; (make-node) gives a party's node. (connect party node-of) gives the thunk that waits.
    (define (make-barrier parties make-node connect)
      (expect-parties 'make-barrier parties)
      (expect 'make-barrier procedure? "a procedure that makes a node" make-node)
      (expect 'make-barrier procedure? "a procedure that connects a party" connect)
      (new-barrier (list->vector (list-tabulate parties (lambda (_) (make-atomic-box unpublished))))
                   make-node
                   connect))

    (define (await-node box)
      (let ((none unpublished))
        (let spin ()
          (let ((node (atomic-box-ref box)))
            (if (eq? node none) (spin) node)))))

    (define (barrier-handle barrier party)
      (expect 'barrier-handle barrier? "a barrier" barrier)
      (let* ((nodes (nodes-of barrier))
             (parties (vector-length nodes)))
        (define (node-of party) (await-node (vector-ref nodes party)))
        (define wait #f)
        (unless (and (exact-integer? party) (< -1 party parties))
          (error 'barrier-handle
                 (string-append "expected a party from 0 to " (number->string (- parties 1))
                                ", but got")
                 party))
        (unless (eq? (atomic-box-compare-and-swap! (vector-ref nodes party) unpublished
                                                   ((node-maker barrier)))
                     unpublished)
          (error 'barrier-handle "there is already a handle for party" party))
        (lambda ()
          (unless wait
            (set! wait ((connector barrier) party node-of)))
          (wait)
          (void))))

    (define (await-sense box sense)
      (let spin ()
        (unless (eq? (atomic-box-ref box) sense)
          (spin))))

    ;; Makes a thunk that calls (pass sense), first with #t and then with each sense in turn.
    (define (alternating pass)
      (let ((sense #f))
        (lambda ()
          (set! sense (not sense))
          (pass sense))))

    ;;; Central: all count down one counter, and the last to arrive signals the others.

    (define (make-central-barrier parties)
      (expect-parties 'make-central-barrier parties)
      (let ((missing (make-atomic-fxbox parties))
            (open (make-atomic-box #f)))
        (define (pass sense)
          (cond ((= (atomic-fxbox-/fetch! missing 1) 1)
                 (atomic-fxbox-set! missing parties)
                 (atomic-box-set! open sense))
                (else (await-sense open sense))))
        (make-barrier parties (lambda () #f) (lambda (party node-of) (alternating pass)))))

    ;;; Tree: arrivals go up a tree with four children to a parent, and the signal comes down one
    ;;; with two. Party 0 is the root of both.

    (define-record-type tree-node
      (tree-node arrivals wake-up)
      tree-node?
      (arrivals arrivals-of)
      (wake-up wake-up-of))

    (define (make-tree-barrier parties)
      (define (children party fan-out)
        (filter (lambda (child) (< child parties)) (iota fan-out (+ (* party fan-out) 1))))
      (define (connect party node-of)
        (let ((arrivals (arrivals-of (node-of party)))
              (wake-up (wake-up-of (node-of party)))
              (expected (length (children party 4)))
              (parent (and (> party 0) (arrivals-of (node-of (quotient (- party 1) 4)))))
              (sleepers (map (lambda (child) (wake-up-of (node-of child))) (children party 2))))
          (alternating
           (lambda (sense)
             (let spin ()
               (when (< (atomic-fxbox-ref arrivals) expected)
                 (spin)))
             (atomic-fxbox-set! arrivals 0)
             (when parent
               (atomic-fxbox+/fetch! parent 1)
               (await-sense wake-up sense))
             (do ((rest sleepers (cdr rest))) ((null? rest))
               (atomic-box-set! (car rest) sense))))))
      (expect-parties 'make-tree-barrier parties)
      (make-barrier parties
                    (lambda () (tree-node (make-atomic-fxbox 0) (make-atomic-box #f)))
                    connect))

    ;;; Dissemination, by Hensgen, Finkel and Manber: in step k, each party signals the one 2^k
    ;;; places on, and waits for the one 2^k places back.
    ;;;
    ;;; A party can be a whole round ahead of one that it signals. So a node has two lists of boxes,
    ;;; with a box for each step, and the rounds use the lists in turn.

    (define (make-dissemination-barrier parties)
      (define (distances-from distance)
        (if (< distance parties) (cons distance (distances-from (* distance 2))) '()))
      (define (make-boxes)
        (map (lambda (distance) (make-atomic-box #f)) (distances-from 1)))
      (define (connect party node-of)
        (define (rounds-on boxes-of)
          (let* ((distances (distances-from 1))
                 (incoming (boxes-of (node-of party)))
                 (outgoing (map (lambda (step distance)
                                  (list-ref (boxes-of (node-of (modulo (+ party distance) parties)))
                                            step))
                                (iota (length distances))
                                distances)))
            (alternating
             (lambda (sense)
               (do ((in incoming (cdr in)) (out outgoing (cdr out))) ((null? in))
                 (atomic-box-set! (car out) sense)
                 (await-sense (car in) sense))))))
        (let ((odd-round (rounds-on car))
              (even-round (rounds-on cdr)))
          (alternating (lambda (odd?) (if odd? (odd-round) (even-round))))))
      (expect-parties 'make-dissemination-barrier parties)
      (make-barrier parties (lambda () (cons (make-boxes) (make-boxes))) connect))))
