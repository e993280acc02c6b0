# Speedup against CEs. $points has a block for each curve, with the columns: CEs, speedup.

scale_note = logarithmic ? " (log scale)" : ""
set label x_label "Number of CEs" . scale_note
set label y_label "Speedup" . scale_note

if (logarithmic) {
    set logscale xy 2
    set xrange [1 / 1.12:most_ces * 1.12]
    set yrange [2.**floor(log(least_speedup) / log(2)) / 1.12:larger(most_ces, most_speedup) * 1.12]
    set xtics 2
    set ytics 2
    unset mxtics
    unset mytics
} else {
    # CE counts tend to be powers of two, so the steps are too.
    step(span) = 2.**larger(0, ceil(log(span / 10.) / log(2)))
    margin = 0.03 * (most_ces - 1)
    set xrange [1 - margin:most_ces + margin]
    set xtics step(most_ces), step(most_ces)
    set xtics add (1)

    # The ideal line may leave at the top, rather than press flat curves against the axis.
    flat = most_ces > 8 && most_ces > 2 * most_speedup
    top = larger(most_speedup, flat ? 2 * most_speedup : most_ces)
    set yrange [0:top * 1.03]
    set ytics top <= 2.5 ? 0.5 : step(top)
}

# Marks closer than this would hide their line.
mark_every = ceil(most_points / 32.)

plot sample [ces = 1:most_ces] '+' using (ces):(ces) with lines linestyle reference, \
     for [i = 1:curves] $points index i - 1 using 1:2 with linespoints linestyle i \
         pointinterval mark_every
