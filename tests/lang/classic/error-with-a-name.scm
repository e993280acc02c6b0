;; exit: 1
;; err: lookup: no such key "k"
(error 'lookup "no such key" "k")
