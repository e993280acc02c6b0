;; David, Guerraoui and Trigonakis (2013), Fig. 4: every CE adds to one word, and pauses after each
;; addition so that it does not win twice running. Argument: fetch-and-add or compare-and-swap.

(include "harness.scm")

(let ((counter (make-atomic-fxbox 0))
      (pause (longest-latency (iota (ce-count)))))
  (define (by-fetch-and-add)
    (atomic-fxbox+/fetch! counter 1)
    (compute pause))
  (define (by-compare-and-swap)
    (let retry ()
      (let ((old (atomic-fxbox-ref counter)))
        (if (eq? (atomic-fxbox-compare-and-swap! counter old (+ old 1)) old)
            (compute pause)
            (retry)))))
  (let ((add! (choose 0 `((fetch-and-add . ,by-fetch-and-add)
                          (compare-and-swap . ,by-compare-and-swap)))))
    (report-throughput counter (lambda () add!))))
