(display (+ (future (* 4 5)) (future (* 2 11))))
