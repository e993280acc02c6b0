(define-library (srfi 230)
  (export atomic-box-compare-and-swap! atomic-box-ref atomic-box-set! atomic-box-swap! atomic-box?
          atomic-fence atomic-flag-clear! atomic-flag-test-and-set! atomic-flag?
          atomic-fxbox+/fetch! atomic-fxbox-/fetch! atomic-fxbox-and/fetch!
          atomic-fxbox-compare-and-swap! atomic-fxbox-ior/fetch! atomic-fxbox-ref atomic-fxbox-set!
          atomic-fxbox-swap! atomic-fxbox-xor/fetch! atomic-fxbox? atomic-pair-compare-and-swap!
          atomic-pair-ref atomic-pair-set! atomic-pair-swap! atomic-pair? make-atomic-box
          make-atomic-flag make-atomic-fxbox make-atomic-pair memory-order memory-order?)
  (begin
    ;; Only the name counts. A literal of syntax-rules would not match where `acquire` is bound.
    (define-macro (memory-order name)
      (if (memory-order? name)
          (list 'quote name)
          (error "expected a memory order, but got" name)))))
