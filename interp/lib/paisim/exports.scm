;;; What (paisim) and (paisim base) export.

(export call/cc call/ep call/sc ce-count clear! clock compute current-ce delay eager exlambda
        force future make-cvar make-flag measure move par par-and par-or pcall pcond pcond#
        pmapcar report signal spawn suspend test-and-set! touch wait whereis with-priority)
