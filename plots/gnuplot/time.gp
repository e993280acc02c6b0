# Measured time against CEs.

wide = most > 30 * least
set label y_label y_text("Measured time (" . unit_name . (wide ? ", log scale)" : ")")) \
    . (wide && exists("y_title") ? " (log scale)" : "")
set format y "%g" . tic_unit
if (wide) {
    set logscale y 10
    set yrange [least / 1.3:most * 1.3]
} else {
    set yrange [0:most * 1.05]
}

plot for [i = 1:curves] data index i - 1 using 1:2 with linespoints linestyle i \
         pointinterval mark_every, \
     @error_bars
