# The horizontal axis of curves against CEs. The data have a block for each curve: CEs, quantity.

scale_note = logarithmic ? " (log scale)" : ""
set label x_label x_text("Number of CEs") . scale_note

# CE counts tend to be powers of two, so the steps are too.
step(span) = 2.**larger(0, ceil(log(span / 10.) / log(2)))
if (logarithmic) {
    set logscale x 2
    set xrange [1 / 1.12:most_ces * 1.12]
    set xtics 2
    unset mxtics
} else {
    margin = 0.03 * (most_ces - 1)
    set xrange [1 - margin:most_ces + margin]
    set xtics step(most_ces), step(most_ces)
    set xtics add (1)
}

# A curve gets at most 32 marks, since more would hide its line.
mark_every = ceil(most_points / 32.)

# With several seeds, columns 3 and 4 are the least and the most.
set errorbars 0.7
# gnuplot blanks out a disc in the middle of each bar. Make it tiny, since 0 means the default.
set pointintervalbox 1e-6
error_bars = "for [i = 1:curves * spread] data index i - 1 using 1:2:3:4 with yerrorbars " \
             . "linestyle i dashtype solid linewidth 0.8 pointtype -1"
