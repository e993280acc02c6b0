;; kernel: yes
;; out: (#t #f 3 #f 5 #f #f)
(display (list (par-and) (par-or) (par-and 1 2 3) (par-and 1 #f 3)
               (par-or #f 5 #f) (par-or #f #f) (par-or (future #f) #f)))
(newline)
