# Speedup per CE, in per cent, against CEs.

set label y_label y_text("Efficiency (%)" . log_note(log_y(0)))
eval y_axis(log_y(0) ? smaller(least, 100) / 1.1 : 0, larger(most, 100) * 1.05, 10 * log_y(0))

plot sample [ces = 1:most_ces] '+' using (ces):(100) with lines linestyle reference, \
     for [i = 1:blocks] data index i - 1 using 1:(shown(i, $2)) with linespoints \
         linestyle style(i) pointinterval mark_every, \
     @error_bars
