;; Measures the Origin's latencies by chasing pointers, and reports them in cycles: `l1`, `l2`,
;; `local`, and with several nodes `remote`, the mean over the others.

(define line-words 32)
(define ces-per-node 2)

;; A ring of indices with one link in each line of the second cache.
(define (make-ring words)
  (let ((ring (make-vector words 0)))
    (do ((i 0 (+ i line-words))) ((>= i words) ring)
      (vector-set! ring i (modulo (+ i line-words) words)))))

(define (cycles-per-step ring steps)
  (let ((start (clock)))
    (do ((n 0 (+ n 1)) (i 0 (vector-ref ring i)))
        ((= n steps) (/ (- (clock) start) 1.0 steps)))))

(define (warm-cycles-per-step ring steps)
  (cycles-per-step ring steps)
  (cycles-per-step ring steps))

;; The loop's own time is that of a chase within one line, less the one cycle of a hit. So the
;; first cache's latency is taken as given, and its row shows only that 512 bytes stay there.
(move 0)
(define loop-cycles (- (warm-cycles-per-step (make-ring line-words) 65536) 1))
(define (latency ring) (- (warm-cycles-per-step ring 65536) loop-cycles))

(define megabyte-words 262144)

(report 'l1 (latency (make-ring 128)))
(report 'l2 (latency (make-ring (* 2 megabyte-words))))

;; After CE 0 has chased this ring, it holds no changed line that others would have to fetch.
(define beyond-caches (make-ring (* 8 megabyte-words)))
(report 'local (latency beyond-caches))

(define (latency-from node)
  (move (* node ces-per-node))
  (- (cycles-per-step beyond-caches 4096) loop-cycles))

(define other-nodes (- (ceiling (/ (ce-count) ces-per-node)) 1))
(when (> other-nodes 0)
  (report 'remote (/ (apply + (map latency-from (iota other-nodes 1))) other-nodes)))
