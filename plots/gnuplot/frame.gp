# The canvas, the line styles, the headings and the legend. Lengths are in points.

# Defaults, unless the lines above have set these.
if (!exists("plot_width")) { plot_width = 320.; plot_height = 250. }
if (!exists("left_margin")) { left_margin = 48. }
if (!exists("top_axis")) { top_axis = 0 }
if (!exists("marked")) { marked = 1 }
if (exists("tic_unit")) { left_margin = left_margin + 10 * strlen(tic_unit) }

larger(a, b) = a > b ? a : b
# The axes grow to hold long labels, and a note on the scale.
label_length(text) = strlen(text) > 300 ? 1800 : 6 * strlen(text)
if (exists("x_title")) { plot_width = larger(plot_width, label_length(x_title)) }
if (exists("y_title") || exists("y_name")) {
    plot_height = larger(plot_height, label_length(exists("y_title") ? y_title : y_name))
}
line_height = 13.
entry_gap = 3.
sample_width = 34.
bottom_margin = 42.
top_margin = 14. + 16 * title_lines + line_height * subtitle_lines + 14 * top_axis
legend_height = line_height * legend_lines + entry_gap * curves
plot_height = larger(plot_height, legend_height)
legend_left = left_margin + plot_width + 14
legend_right = legend_left + sample_width + 6 + 10 * legend_ems
width = ceil(larger(legend_right, left_margin + larger(12 * title_ems, 10 * subtitle_ems)) + 8)
height = ceil(bottom_margin + plot_height + top_margin)
across(x) = real(x) / width
down(y) = 1 - real(y) / height

# gnuplot's terminals scale fonts, lines and marks differently. The PNG has 288 dots an inch.
if (picture_format eq "svg") {
    set terminal svg size width, height noenhanced font "Helvetica,11" background "white"
    point_size = 0.7
}
if (picture_format eq "png") {
    set terminal pngcairo size 4 * width, 4 * height noenhanced font "Helvetica,11" \
        fontscale 3 linewidth 4 dashlength 1.6 background "white"
    point_size = 3.6
}
if (picture_format eq "pdf") {
    set terminal pdfcairo size width / 72., height / 72. noenhanced font "Helvetica,11" \
        fontscale 0.75 linewidth 2 dashlength 1.6
    point_size = 0.72
}

set lmargin at screen across(left_margin)
set rmargin at screen across(left_margin + plot_width)
set tmargin at screen down(top_margin)
set bmargin at screen down(top_margin + plot_height)
set border 3 linewidth 0.8
set tics out nomirror scale 0.6
set xtics offset 0, 0.3
set grid linetype 1 linecolor rgb "#e4e4e4" linewidth 0.5
set format "%g"
unset key

# Shape and dashes tell curves apart in greyscale. The colours suit colour-blind readers. The three
# lists have coprime lengths, so that no combination comes twice in 420 curves.
array colours[7] = ["#0060a0", "#d55e00", "#008560", "#000000", "#b8508f", "#b98000", "#3d9bd1"]
array shapes[12] = [7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 2, 1]
array dashes[5] = ["solid", "(8, 4)", "(2, 3)", "(10, 3, 2, 3)", "(4, 4)"]
do for [i = 1:curves] {
    eval sprintf("set style line %d linecolor rgb '%s' pointtype %d dashtype %s", \
                 i, colours[(i - 1) % 7 + 1], shapes[(i - 1) % 12 + 1], dashes[(i - 1) % 5 + 1]) \
         . " linewidth 1.3 pointsize point_size"
}
reference = curves + 1
set style line reference linecolor rgb "#909090" linewidth 0.8 dashtype solid
set style line reference + 1 linecolor rgb "#606060" linewidth 1.2 dashtype (5, 2)

# The terminals place xlabel and ylabel differently, so labels 1 and 2 stand in for them. Each
# chart sets their text through x_text and y_text, which prefer the experiment's own.
x_label = 1
y_label = 2
x_text(usual) = exists("x_title") ? x_title : usual
y_text(usual) = exists("y_title") ? y_title : usual
set label x_label "" center at screen across(left_margin + plot_width / 2), screen down(height - 11)
set label y_label "" center rotate by 90 \
    at screen across(11), screen down(top_margin + plot_height / 2)

do for [i = 1:title_lines] {
    set label title_text[i] font "Helvetica,12" \
        at screen across(left_margin), screen down(16 * i - 3)
}
do for [i = 1:subtitle_lines] {
    set label subtitle_text[i] font "Helvetica,10" textcolor rgb "#505050" \
        at screen across(left_margin), screen down(16 * title_lines + line_height * i - 2)
}

# gnuplot's own key neither wraps names nor makes room for them.
legend_y(entry, line) = down(top_margin + line_height * (line - 0.5) + entry_gap * (entry - 1))
do for [i = 1:entries] {
    sample_y = legend_y(i, first_line[i])
    if (exists("swatches")) {
        set object rectangle center screen across(legend_left + sample_width / 2), screen sample_y \
            size screen across(sample_width), screen 9. / height noclip \
            fillcolor rgb swatch[i] fillstyle solid border linecolor rgb "#606060" linewidth 0.3
    } else {
        set arrow from screen across(legend_left), screen sample_y \
            to screen across(legend_left + sample_width), screen sample_y nohead linestyle i
    }
    if (i < reference && marked && !exists("swatches")) {
        set label "" at screen across(legend_left + sample_width / 2), screen sample_y \
            point linestyle i front
    }
    do for [j = first_line[i]:first_line[i + 1] - 1] {
        set label legend_text[j] font "Helvetica,10" \
            at screen across(legend_left + sample_width + 6), screen legend_y(i, j)
    }
}
