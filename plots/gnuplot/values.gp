# A panel for each name. Column p + 1 of the data belongs to panel p.

gap_across = gap_down = panel_gap
if (sized) {
    panel_columns = smaller(panels, larger(1, floor(width / 160)))
    panel_rows = (panels + panel_columns - 1) / panel_columns
    gap_across = left_margin + 8
    gap_down = bottom_margin + 6
}
panel_width = (plot_width + gap_across) / panel_columns - gap_across
panel_height = (plot_height + gap_down) / panel_rows - gap_down
least_panel = 40
do for [p = 1:(exists("y_title") ? 0 : panels)] {
    least_panel = larger(least_panel, text_length(name[p]) - 10)
}
eval require((60 - panel_width) * panel_columns, (least_panel - panel_height) * panel_rows)
axis_height = panel_height
if (panel_columns > 1) { x_room = panel_width }
eval ce_tics(panel_width)
if (sized && line_count(x_text("")) > x_lines) {
    eval require((text_length(x_words) - panel_width) * panel_columns, 0)
}

set multiplot
do for [p = 1:panels] {
    left = left_margin + (p - 1) % panel_columns * (panel_width + gap_across)
    top = top_margin + (p - 1) / panel_columns * (panel_height + gap_down)
    set lmargin at screen across(left)
    set rmargin at screen across(left + panel_width)
    set tmargin at screen down(top)
    set bmargin at screen down(top + panel_height)

    wide = log_y(least[p] >= 0 && most[p] > 30 * least_positive[p])
    if (wide && (least[p] < 0 || most[p] <= 0)) {
        eval refuse("the vertical axis can be logarithmic only with values above 0 and none below")
    }
    set label x_label x_text("Number of CEs" . log_note(ces_log)) center \
        at screen across(left + panel_width / 2), screen down(top + panel_height + x_label_drop)
    set label y_label y_text(name[p] . log_note(wide)) center rotate by 90 \
        at screen across(left - left_margin + y_label_left), screen down(top + panel_height / 2)

    # A logarithmic axis has no place for 0, so that gets a line of its own at the foot.
    zero = 0
    if (wide) {
        foot = decade(least_positive[p])
        eval y_axis(foot / 1.3, most[p] * 1.3, 10)
        if (least[p] == 0 && !exists("chosen_low")) {
            zero = foot / larger(2.5, \
                (most[p] / foot)**(line_height / (panel_height - line_height)))
            set ytics add ("0" zero)
            set yrange [zero / 1.3:]
        }
    } else {
        flat = least[p] == 0 && most[p] == 0
        eval y_axis(smaller(0, 1.05 * least[p]), flat ? 1 : larger(0, 1.05 * most[p]), 0)
    }

    plot for [i = 1:curves] data index i - 1 \
             using 1:(column(p + 1) == 0 ? zero : column(p + 1)) \
             with linespoints linestyle i pointinterval mark_every

    # The headings and the legend are drawn once.
    unset label
    unset arrow
}
unset multiplot
