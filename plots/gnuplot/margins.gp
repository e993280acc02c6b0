# Divides the canvas among the axes, the headings and the legend. Lengths are in points. Without a
# chosen size the canvas grows around the axes. With one, the axes get what the rest leaves.

# Defaults, unless the lines above have set these.
if (!exists("plot_width")) { plot_width = 320.; plot_height = 250. }
long_tics = exists("left_margin") || exists("chosen_low") || exists("chosen_high") \
    || exists("unit_name")
if (!exists("tic_ems")) { tic_ems = long_tics ? 3.7 : 2.6 }
# A narrow range needs many digits.
if (exists("chosen_low") && exists("chosen_high")) {
    fine = round_step((chosen_high - chosen_low) / 10)
    tic_ems = larger(tic_ems, \
        text_length(brief(fine * (2 * floor(chosen_high / fine / 2) - 1))) / 8)
}
if (!exists("left_margin")) { left_margin = 58. }
if (!exists("top_axis")) { top_axis = 0 }
if (!exists("bars")) { bars = 0 }
unit_ems = exists("tic_unit") ? strlen(tic_unit) : 0
# The labels that may be long. Any other takes one line.
x_words = exists("x_title") ? x_title : bars ? "" : exists("x_name") ? x_name : "x"
y_words = exists("y_title") ? y_title : exists("y_name") ? y_name : \
          exists("unit_name") ? "Measured time (" . unit_name . ")" : "y"
if (sized && larger(strlen(x_words), strlen(y_words)) > most_letters) {
    eval refuse(sprintf("at a chosen size, a label may have at most %d characters", most_letters))
}

legend = exists("chosen_legend") ? chosen_legend : sized && chosen_width < 432 ? "below" : "right"
in_corner = strstrt(legend, "-") > 0
entry_gap = sized ? 1. : 3.
sample_width = !sized ? 34. : exists("swatches") ? 10. : 20.
sample_gap = sized ? 4. : 6.
entry_width(ems) = sample_width + sample_gap + font_size(10) * ems
legend_width = entry_width(legend_ems)
legend_height = line_height * legend_lines + entry_gap * entries
title_height = sized ? line_height : 16.
edge = sized ? 2. : 8.
headings_height = title_height * title_lines + line_height * subtitle_lines
top_margin = (sized ? 6. : 14.) + headings_height + 2 * line_height * top_axis
right_margin = legend eq "right" ? 14 + legend_width + edge : sized ? 11. : 20.
# The last tic of a breakdown lies on the edge, and may read 100%.
if (exists("rows")) { right_margin = larger(right_margin, 13) }
if (exists("most_x") && !bars) {
    right_margin = larger(right_margin, text_length(brief(most_x)) / 2)
}

# Panels (see panel.gp) stand in a row, each with its own tics and heading.
if (exists("panel_name")) {
    panel_gap = font_size(11) * (tic_ems + 0.7 * unit_ems) + 10
    panel_name_overhang = 20.
    least_panel = sized ? 50. : 200.
    do for [i = 1:panels] {
        # In print, spaces let a heading such as scheduler.policy=fifo take two lines.
        equals = strstrt(panel_name[i], "=")
        if (sized && equals) {
            panel_name[i] = panel_name[i][1:equals - 1] . " = " . panel_name[i][equals + 1:*]
        }
        least_panel = larger(least_panel, longest_word(panel_name[i]) - panel_name_overhang)
    }
    least_width = plot_width = (least_panel + panel_gap) * panels - panel_gap
    plot_height = 200.
    # The headings are wrapped before the left margin is known, so this allows it two lines of label.
    heading_room = panel_name_overhang + (!sized ? least_panel : larger(least_panel, \
        (chosen_width - right_margin - 2 * line_height) / panels - panel_gap))
    panel_heading(i) = wrap_after("", panel_name[i][1:300], heading_room)
    heading_lines = 1
    do for [i = 1:panels] { heading_lines = larger(heading_lines, line_count(panel_heading(i))) }
    top_margin = top_margin + line_height * heading_lines
}

if (sized) {
    width = chosen_width
    headings_left = edge
} else {
    left_margin = left_margin + 10 * unit_ems + 11 * larger(0, tic_ems - 3.7)
    headings_left = left_margin
    plot_width = larger(plot_width, smaller(1800, 6 * strlen(x_words)))
    plot_height = larger(plot_height, smaller(1800, 6 * strlen(y_words)))
    if (legend eq "right") { plot_height = larger(plot_height, legend_height) }
    if (in_corner) { plot_height = larger(plot_height, legend_height + 12) }
    width = ceil(left_margin + larger(plot_width + right_margin, \
                                      larger(12 * title_ems, 10 * subtitle_ems) + edge))
}

# Where each entry of the legend begins. Below the axes they fill rows, and line up in columns
# unless one row holds them all.
array entry_left[entries + 1]
array entry_top[entries + 1]
legend_room = legend eq "below" ? width - headings_left - edge : 0
one_row = (sum [i = 1:entries] (entry_width(entry_ems[i]) + 6)) - 6 <= legend_room
cell = (legend_room + 6) / larger(2, floor((legend_room + 6) / (legend_width + 6)))
used = 0
row_top = 0
legend_height = 0
do for [i = 1:entries] {
    if (used + entry_width(entry_ems[i]) > legend_room + 0.01) { used = 0; row_top = legend_height }
    entry_left[i] = used
    entry_top[i] = row_top
    used = used + entry_width(entry_ems[i]) + 6
    if (!one_row) { used = cell * ceil(used / cell - 1e-6) }
    legend_height = larger(legend_height, \
                           row_top + line_height * (first_line[i + 1] - first_line[i]) + entry_gap)
}
beneath = legend eq "below" ? legend_height + edge : 0

names_height = line_height
upright_names = 0
if (sized) {
    height = chosen_height
    # The left margin depends on the height that is left, so this allows it two lines of label.
    x_room = width - right_margin - 8 * (tic_ems + 0.7 * unit_ems) - block_height(2) - 8
    x_lines = line_count(wrapped(x_words, x_room + 16))
    # The names of bars wrap, or else stand upright.
    if (bars) {
        slot = x_room / most_points - 2
        upright_names = sum [i = 1:most_points] (longest_word(place[i]) > slot)
        do for [i = 1:most_points] {
            names_height = larger(names_height, upright_names ? text_length(place[i]) : \
                                  block_height(line_count(wrapped(place[i], slot))))
        }
    }
    bottom_margin = 6 + names_height + block_height(x_lines)
    plot_height = height - top_margin - bottom_margin - beneath
    y_label_room = plot_height + 10
    left_margin = 8 * (tic_ems + 0.7 * unit_ems) + 8 \
                + block_height(line_count(wrapped(y_words, larger(y_label_room, 50))))
    plot_width = width - left_margin - right_margin

    if (!exists("least_height")) { least_height = 50. }
    lacking_height = larger(least_height, longest_word(y_words) - 10) - plot_height
    if (legend eq "right") {
        lacking_height = larger(lacking_height, legend_height - plot_height - bottom_margin)
    }
    if (in_corner) { lacking_height = larger(lacking_height, legend_height + 8 - plot_height) }
    lacking_width = larger(larger(90, longest_word(x_words) - 16), bars ? 9 * most_points : 0) - \
        plot_width
    if (exists("least_width")) { lacking_width = larger(lacking_width, least_width - plot_width) }
    if (legend eq "below") { lacking_width = larger(lacking_width, legend_width - legend_room) }
    if (in_corner) { lacking_width = larger(lacking_width, legend_width + 8 - plot_width) }
} else {
    x_room = plot_width
    y_label_room = plot_height
    bottom_margin = 42.
    height = ceil(top_margin + plot_height + bottom_margin + beneath)
    lacking_width = lacking_height = 0
}
axis_height = plot_height

# A command that refuses the size if the chart lacks so much width or height.
inches(length, lack) = ceil((length + larger(lack, 0)) / 7.2 - 1e-6) / 10.
require(more_width, more_height) = !sized || (more_width <= 0 && more_height <= 0) ? "" : \
    refuse(sprintf("the chart does not fit its size with text of 8 points; " \
                   . "try %gx%g, or less text in the title, labels and legend", \
                   inches(width, more_width), inches(height, more_height)))
eval require(lacking_width, lacking_height)

legend_left = \
    legend eq "below" ? headings_left : legend eq "right" ? left_margin + plot_width + 14 : \
              strstrt(legend, "left") ? left_margin + 6 \
                  : left_margin + plot_width - legend_width - 2
legend_top = legend eq "below" ? height - beneath : \
             strstrt(legend, "bottom") ? top_margin + plot_height - legend_height - 4 \
                 : top_margin + 2 * in_corner
