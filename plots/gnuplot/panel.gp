# Moves the axes to panel number `panel`, of `panels` in a row. The scripts of the horizontal axis
# and of the kind follow, once for each panel. All the panels have the same scales.

if (panel == 1) {
    plot_width = (plot_width + panel_gap) / panels - panel_gap
    set multiplot
} else {
    # The headings, the legend and the labels of the axes are drawn once.
    unset label
    unset arrow
    x_text(usual) = ""
    y_text(usual) = ""
}

panel_left = left_margin + (panel - 1) * (plot_width + panel_gap)
set lmargin at screen across(panel_left)
set rmargin at screen across(panel_left + plot_width)

heading = panel_heading(panel)
set label legend_tag heading center at screen across(panel_left + plot_width / 2), \
    screen down(top_margin - line_height * (line_count(heading) - 0.3))
