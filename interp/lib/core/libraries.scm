;;; The run-time half of `import`: running each library's body once. The compiler finds libraries
;;; and binds their names.

;; The libraries whose bodies this process is in the middle of.
(define (%importing . request)
  (%parameter %importing '() values request))

(define (%run-library library)
  (let ((home (%body-environment library)))
    (parameterize ((%importing (cons library (%importing))))
      (%run-compiled (%library-body library) home))
    home))

;; The environment in which the library's body has run. It is behind a promise, so that the body
;; runs once even when several processes import the library.
(define (%library-home library)
  (if (memq library (%importing))
      (error "import: a library imports itself, directly or through others:"
             (%library-name library)))
  (force (%library-instance library (delay (%run-library library)))))

(define (%import environment sets)
  (when (pair? sets)
    (let ((library (%library-of (car sets))))
      (%bind-imports environment (car sets) library
                     (and (%library-body library) (%library-home library))))
    (%import environment (cdr sets))))

(define (environment . sets)
  (let ((new (%empty-environment)))
    (%import new sets)
    new))
