# A panel for each name. Column p + 1 of the data belongs to panel p.

panel_width = (plot_width + panel_gap) / panel_columns - panel_gap
panel_height = (plot_height + panel_gap) / panel_rows - panel_gap

set multiplot
do for [p = 1:panels] {
    left = left_margin + (p - 1) % panel_columns * (panel_width + panel_gap)
    top = top_margin + (p - 1) / panel_columns * (panel_height + panel_gap)
    set lmargin at screen across(left)
    set rmargin at screen across(left + panel_width)
    set tmargin at screen down(top)
    set bmargin at screen down(top + panel_height)

    wide = least[p] >= 0 && most[p] > 30 * least_positive[p]
    set label x_label "Number of CEs" . scale_note center \
        at screen across(left + panel_width / 2), screen down(top + panel_height + 31)
    set label y_label name[p] . (wide ? " (log scale)" : "") center rotate by 90 \
        at screen across(left - 47), screen down(top + panel_height / 2)

    # A logarithmic axis has no place for 0, so that gets a line of its own at the foot.
    zero = 0
    unset logscale y
    unset ytics
    set ytics out nomirror scale 0.6 autofreq
    set format y (larger(most[p], -least[p]) >= 1e4 ? "%.1s%c" : "%g")
    if (wide) {
        foot = 10.**floor(log10(least_positive[p]))
        set logscale y 10
        unset mytics
        set format y (foot >= 1 ? "%.0s%c" : "%g")
        if (least[p] == 0) {
            zero = foot / 2.5
            set ytics add ("0" zero)
        }
        set yrange [(zero > 0 ? zero : foot) / 1.3:most[p] * 1.3]
    } else {
        flat = least[p] == 0 && most[p] == 0
        set yrange [-larger(0, -1.05 * least[p]):flat ? 1 : larger(0, 1.05 * most[p])]
    }

    plot for [i = 1:curves] data index i - 1 \
             using 1:(column(p + 1) == 0 ? zero : column(p + 1)) \
             with linespoints linestyle i pointinterval mark_every

    # The headings and the legend are drawn once.
    unset label
    unset arrow
}
unset multiplot
