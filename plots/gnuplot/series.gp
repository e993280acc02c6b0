# One quantity against any coordinate. The data have a block for each series. The array `place`
# has the values of x. For bars it has their names, and x is an index into it. If `published` is set,
# column 5 has the published values.

if (x_name ne "ces") {
    stretched = log_x(!bars && least_x > 0 && most_x >= 16 * least_x)
    if (stretched && (bars || least_x <= 0)) {
        eval refuse("the horizontal axis can be logarithmic only if it has numbers above 0")
    }
    set label x_label x_text(bars ? "" : x_name . log_note(stretched))
    unset logscale x
    unset xtics
    set xtics out nomirror scale 0.6 offset 0, tic_lift autofreq
    unset mxtics
    if (bars) {
        set xrange [0.5:most_points + 0.5]
    } else {
        span = most_x > least_x ? most_x - least_x : larger(abs(most_x), 30)
        margin = 0.03 * span
        set xrange [least_x - margin:most_x + margin]
    }
    if (stretched) {
        margin = larger(most_x / least_x, 2)**0.03
        set xrange [least_x / margin:most_x * margin]
        set logscale x 10
    }

    # The values themselves are the tics, as far as there is room for them.
    if (!bars) {
        set xtics ()
        tic_share = larger(0.08, larger(text_length(brief(most_x)), text_length(brief(least_x))) \
            * 1.3 / plot_width)
    }
    if (!bars && most_points <= 12) {
        share(x) = stretched ? log(x) / log(larger(most_x / least_x, 2)) : x / span
        array has_tic[most_points]
        do for [i = 1:most_points] {
            has_tic[i] = !(sum [j = \
                1:i - 1] (has_tic[j] && abs(share(place[i]) - share(place[j])) * plot_width \
                < (text_length(brief(place[i])) + text_length(brief(place[j]))) / 2 + 5))
            if (has_tic[i]) { set xtics add (brief(place[i]) place[i]) }
        }
    }
    if (!bars && most_points > 12) {
        eval stretched ? log_tics("x", least_x, most_x, 10, 1 / tic_share, "") \
                       : even_tics("x", least_x, most_x, \
                           round_step(span * larger(tic_share, 0.15)), "")
    }

    # Names are labels, because gnuplot takes the text of a tic for a format.
    if (bars) {
        unset xtics
        do for [i = 1:most_points] {
            if (upright_names) {
                set label place[i] right rotate by 90 at first i, \
                    screen down(top_margin + plot_height + 3)
            } else {
                set label (sized ? wrapped(place[i], slot) : place[i]) center \
                    at first i, screen down(top_margin + plot_height + line_height - 1)
            }
        }
    }
}

wide = log_y(least > 0 && most > (bars ? 100 : 30) * least)
if (wide && least <= 0) {
    eval refuse("the vertical axis can be logarithmic only if all its values are above 0")
}
foot = wide ? decade(least / 1.1) : 0
set label y_label y_text(y_name . log_note(wide))
eval wide ? y_axis(foot, most * 1.3, 10) \
          : y_axis(smaller(0, 1.05 * least), least == 0 && most == 0 ? 1 \
              : larger(0, 1.05 * most), 0)
if (wide) { foot = smaller(foot, low_end(foot)) }
if (relative && high_end(most) >= 1 && low_end(foot) < 1) {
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
    plot for [i = 1:curves] data index i - 1 using 1:2 with linespoints linestyle i \
             pointinterval mark_every pointsize (published ? 0.4 : 1) * point_size, \
         for [i = 1:curves * published] data index i - 1 using 1:5 with points linestyle i \
             pointtype hollow(shapes[(i - 1) % 12 + 1]) pointsize 1.6 * point_size, \
         @error_bars
}
