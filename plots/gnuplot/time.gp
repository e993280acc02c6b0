# Measured time against CEs.

wide = log_y(most > 30 * least)
set label y_label y_text("Measured time (" . unit_name . (wide && !sized ? ", log scale)" : ")"))
eval wide ? y_axis(least / 1.3, most * 1.3, 10) : y_axis(0, most * 1.05, 0)

plot for [i = 1:blocks] data index i - 1 using 1:(shown(i, $2)) with linespoints \
         linestyle style(i) pointinterval mark_every, \
     @error_bars
