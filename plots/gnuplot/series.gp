# One quantity against any coordinate. The data have a block for each series. The array `place`
# has the values of x. For bars it has their names, and x is an index into it. If `published` is set,
# column 5 has the published values.

digits(v) = sprintf("%.12g", v)
brief(v) = abs(v) >= 1e12 || abs(v) < 1e4 ? digits(v) : abs(v) >= 1e9 ? digits(v / 1e9) . "G" : \
           abs(v) >= 1e6 ? digits(v / 1e6) . "M" : digits(v / 1e3) . "k"

if (x_name ne "ces") {
    stretched = !bars && least_x > 0 && most_x >= 16 * least_x
    set label x_label x_text(bars ? "" : x_name) . (stretched ? " (log scale)" : "")
    unset logscale x
    unset xtics
    set xtics out nomirror scale 0.6 offset 0, 0.3 autofreq
    unset mxtics
    if (bars) {
        set xrange [0.5:most_points + 0.5]
    } else {
        span = most_x > least_x ? most_x - least_x : larger(abs(most_x), 30)
        margin = 0.03 * span
        set xrange [least_x - margin:most_x + margin]
    }
    if (stretched) {
        margin = (most_x / least_x)**0.03
        set xrange [least_x / margin:most_x * margin]
        set logscale x 10
    }

    # The values themselves are the tics, as far as there is room for them.
    if (!bars && most_points <= 12) {
        share(x) = stretched ? log(x) / log(most_x / least_x) : x / span
        set xtics ()
        do for [i = 1:most_points] {
            crowded = sum [j = 1:i - 1] (abs(share(place[i]) - share(place[j])) < 0.08)
            if (!crowded) { set xtics add (brief(place[i]) place[i]) }
        }
    }

    # Names are labels, because gnuplot takes the text of a tic for a format.
    if (bars) {
        unset xtics
        do for [i = 1:most_points] {
            set label place[i] center at first i, screen down(top_margin + plot_height + 12)
        }
    }
}

wide = least > 0 && most > (bars ? 100 : 30) * least
foot = wide ? 10.**floor(log10(least / 1.1)) : 0
set label y_label y_text(y_name) . (wide ? " (log scale)" : "")
if (wide) {
    set logscale y 10
    unset mytics
    set format y (foot >= 1 ? "%.0s%c" : "%g") . tic_unit
    set yrange [foot:most * 1.3]
} else {
    set format y (larger(most, -least) >= 1e4 ? "%.1s%c" : "%g") . tic_unit
    set yrange [-larger(0, -1.05 * least):least == 0 && most == 0 ? 1 : larger(0, 1.05 * most)]
}
if (relative && most >= 1 && foot < 1) {
    set arrow from graph 0, first 1 to graph 1, first 1 nohead linestyle reference
}

if (bars) {
    bar = 1. / (curves + 1)
    middle(x, i) = x + (i - (curves + 1) / 2.) * bar
    plot for [i = 1:curves] data index i - 1 \
             using 1:2:(middle($1, i) - bar / 2):(middle($1, i) + bar / 2):(foot):2 \
             with boxxyerror fillcolor rgb swatch[i] \
             fillstyle solid border linecolor rgb "#606060" linewidth 0.3, \
         for [i = 1:curves * spread] data index i - 1 using (middle($1, i)):2:3:4 \
             with yerrorbars linecolor rgb "black" linewidth 0.8 pointtype -1, \
         for [i = 1:curves * published] data index i - 1 using (middle($1, i)):5 \
             with points linecolor rgb "white" pointtype 13 pointsize 1.7 * point_size, \
         for [i = 1:curves * published] data index i - 1 using (middle($1, i)):5 \
             with points linecolor rgb "black" pointtype 13 pointsize 1.2 * point_size
} else {
    # Published marks are outlines, so that those that coincide can all be seen.
    hollow(shape) = shape > 4 && shape % 2 == 1 ? shape - 1 : shape
    plot for [i = 1:curves] data index i - 1 using 1:2 with linespoints linestyle i \
             pointinterval mark_every pointsize (published ? 0.4 : 1) * point_size, \
         for [i = 1:curves * published] data index i - 1 using 1:5 with points linestyle i \
             pointtype hollow(shapes[(i - 1) % 12 + 1]) pointsize 1.6 * point_size, \
         @error_bars
}
