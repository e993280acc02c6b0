# The horizontal axis of curves against CEs. The data have a block for each curve: CEs, quantity.

ces_log = log_x(logarithmic)
set label x_label x_text("Number of CEs" . log_note(ces_log))

# CE counts tend to be powers of two, so the steps are too. `eval ce_tics(length)` spaces them for
# an axis of that length.
ce_room(length) = larger(2, smaller(10, length / text_length(sprintf("%d0", most_ces))))
ce_step(length) = larger(1, binary_step(most_ces / real(ce_room(length))))
ce_tics(length) = "set xtics (); " . (ces_log \
    ? spaced_powers("x", 1., 1., most_ces, 2.**ceil(log(most_ces) / log(2) / ce_room(length)), "") \
    : tic("x", 1, 1, "") . even_tics("x", 2, most_ces, ce_step(length), ""))
if (ces_log) {
    set logscale x 2
    set xrange [1 / 1.12:most_ces * 1.12]
    unset mxtics
} else {
    margin = 0.03 * (most_ces - 1)
    set xrange [1 - margin:most_ces + margin]
}
eval ce_tics(plot_width)

# A curve gets at most 32 marks, since more would hide its line.
mark_every = ceil(most_points / 32.)

# Block i of the data has the line style `style(i)`, and is blank in panels that are not its own.
if (!exists("panel")) { panel = 0 }
if (!exists("blocks")) { blocks = curves }
style(i) = panel > 0 ? style_of[i] : i
shown(i, y) = panel == 0 || panel_of[i] == 0 || panel_of[i] == panel ? y : NaN

# With several seeds, columns 3 and 4 are the least and the most.
set errorbars 0.7
# gnuplot blanks out a disc in the middle of each bar. Make it tiny, since 0 means the default.
set pointintervalbox 1e-6
error_bars = "for [i = 1:blocks * spread] data index i - 1 using 1:(shown(i, $2)):3:4 with yerrorbars " \
             . "linestyle style(i) dashtype solid linewidth 0.8 pointtype -1"
