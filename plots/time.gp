# Measured time against CEs. The points are in nanoseconds, of which `unit` make one on the axis.

wide = most > 30 * least
set label y_label "Measured time (" . unit_name . (wide ? ", log scale)" : ")")
if (wide) {
    set logscale y 10
    set yrange [least / unit / 1.3:most / unit * 1.3]
} else {
    set yrange [0:most / unit * 1.05]
}

plot for [i = 1:curves] $points index i - 1 using 1:($2 / unit) with linespoints linestyle i \
         pointinterval mark_every
