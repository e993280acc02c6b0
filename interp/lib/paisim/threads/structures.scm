;;; Records for the inside of the dispatcher: vectors whose accessors are macros, so that a field
;;; costs no call. They are not checked, and programs must never be handed one.

(define-library (paisim threads structures)
  (export define-structure)
  (begin
    ;; (define-structure constructor (getter [setter]) ...); the constructor takes every field.
    (define-syntax define-structure
      (syntax-rules ()
        ((_ constructor field ...)
         (begin (define constructor vector)
                (define-fields (0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) field ...)))))

    (define-syntax define-fields
      (syntax-rules ()
        ((_ (index . indices) field)
         (define-field index . field))
        ((_ (index . indices) field more ...)
         (begin (define-field index . field)
                (define-fields indices more ...)))))

    (define-syntax define-field
      (syntax-rules ()
        ((_ index getter)
         (define-syntax getter
           (syntax-rules () ((_ object) (vector-ref object index)))))
        ((_ index getter setter)
         (begin (define-field index getter)
                (define-syntax setter
                  (syntax-rules () ((_ object value) (vector-set! object index value))))))))))
