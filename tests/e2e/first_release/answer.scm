(display (touch (future (* 6 7))))
