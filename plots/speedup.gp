# Speedup against CEs. $points has a block for each curve, with the columns: CEs, speedup.

set xlabel "Number of CEs" offset 0, 0.2
set ylabel "Speedup" offset 0.5, 0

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
    set xtics step(most_ces)
    if (step(most_ces) > 1) {
        set xtics add (1)
    }

    # The ideal line may leave at the top, rather than press flat curves against the axis.
    top = larger(most_speedup, most_ces <= 8 || most_ces < 2 * most_speedup ? most_ces : 2 * most_speedup)
    set yrange [0:top * 1.03]
    set ytics top <= 2.5 ? 0.5 : step(top)
}

plot sample [ces = 1:most_ces] '+' using (ces):(ces) with lines linestyle reference, \
     for [i = 1:curves] $points index i - 1 using 1:2 with linespoints linestyle i
