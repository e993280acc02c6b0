# The canvas, the line styles, the headings and the legend. Lengths are in points.

if (!exists("marked")) { marked = 1 }
across(x) = real(x) / width
down(y) = 1 - real(y) / height

# gnuplot's terminals scale fonts, lines and marks differently. The PNG has 288 dots an inch.
if (picture_format eq "svg") {
    set terminal svg size width, height noenhanced font typeface(11) background "white"
    point_size = 0.7
}
if (picture_format eq "png") {
    set terminal pngcairo size 4 * width, 4 * height noenhanced font typeface(11) \
        fontscale 3 linewidth 4 dashlength 1.6 background "white"
    point_size = 3.6
}
if (picture_format eq "pdf") {
    set terminal pdfcairo size (width + 0.01) / 72., (height + 0.01) / 72. noenhanced \
        font typeface(11) \
        fontscale 0.75 linewidth 2 dashlength 1.6
    point_size = 0.72
}
if (sized) { point_size = 0.7 * point_size }

set lmargin at screen across(left_margin)
set rmargin at screen across(left_margin + plot_width)
set tmargin at screen down(top_margin)
set bmargin at screen down(top_margin + plot_height)
set border 3 linewidth 0.8
set tics out nomirror scale 0.6
# An SVG sets the numbers further from their axis.
tic_lift = sized && picture_format eq "svg" ? 0.5 : 0.3
set xtics offset 0, tic_lift
set grid linetype 1 linecolor rgb "#e4e4e4" linewidth 0.5
set format "%g"
set clip two
unset key

# Shape and dashes tell curves apart in greyscale. The colours suit colour-blind readers. The three
# lists have coprime lengths, so that no combination comes twice in 420 curves.
array colours[7] = ["#0060a0", "#d55e00", "#008560", "#000000", "#b8508f", "#b98000", "#3d9bd1"]
array shapes[12] = [7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 2, 1]
array dashes[5] = ["solid", "(8, 4)", "(2, 3)", "(10, 3, 2, 3)", "(4, 4)"]
do for [i = 1:curves] {
    eval sprintf("set style line %d linecolor rgb '%s' pointtype %d dashtype %s", \
                 i, colours[(i - 1) % 7 + 1], shapes[(i - 1) % 12 + 1], dashes[(i - 1) % 5 + 1]) \
         . " linewidth (sized ? 1 : 1.3) pointsize point_size"
}
# Points measured elsewhere are large outlines, so that those that coincide can all be seen.
# The last `user_curves` are such points, and have no line unless a law is `fitted` to them.
if (!exists("user_curves")) { user_curves = 0 }
if (!exists("fitted")) { fitted = 0 }
hollow(shape) = shape > 4 && shape % 2 == 1 ? shape - 1 : shape
has_line(i) = fitted || i <= curves - user_curves || i > curves
do for [i = curves - user_curves + 1:curves] {
    set style line i pointtype hollow(shapes[(i - 1) % 12 + 1]) pointsize 1.6 * point_size
}
reference = curves + 1
set style line reference linecolor rgb "#909090" linewidth 0.8 dashtype solid
set style line reference + 1 linecolor rgb "#606060" linewidth 1.2 dashtype (5, 2)

# The terminals place xlabel and ylabel differently, so labels 1 and 2 stand in for them. Each
# chart sets their text through x_text and y_text, which prefer the experiment's own.
x_label = 1
y_label = 2
x_text(usual) = wrapped(exists("x_title") ? x_title : usual, x_room + 16)
y_text(usual) = wrapped(exists("y_title") ? y_title : usual, y_label_room)
x_label_drop = sized ? names_height + 10 : 31
y_label_left = sized ? 6 : 11
x_label_middle = smaller(left_margin + plot_width / 2, width - 10 - x_room / 2)
set label x_label "" center \
    at screen across(x_label_middle), screen down(top_margin + plot_height + x_label_drop)
set label y_label "" center rotate by 90 \
    at screen across(y_label_left), screen down(top_margin + plot_height / 2)

do for [i = 1:title_lines] {
    set label title_text[i] font typeface(12) \
        at screen across(headings_left), screen down(title_height * i - (sized ? 4 : 3))
}
do for [i = 1:subtitle_lines] {
    set label subtitle_text[i] font typeface(10) textcolor rgb "#505050" \
        at screen across(headings_left), \
        screen down(title_height * title_lines + line_height * i - (sized ? 4 : 2))
}

# gnuplot's own key neither wraps names nor makes room for them.
# Line j has the label legend_tag + j.
legend_tag = 100000
legend_x(entry, offset) = across(legend_left + entry_left[entry] + offset)
legend_y(entry, line) = \
    down(legend_top + entry_top[entry] + line_height * (line - first_line[entry] + 0.5))
do for [i = 1:(legend eq "none" ? 0 : entries)] {
    sample_y = legend_y(i, first_line[i])
    if (exists("swatches") && i <= curves) {
        set object rectangle center screen legend_x(i, sample_width / 2), screen sample_y \
            size screen across(sample_width), screen (line_height - 4) / height noclip front \
            fillcolor rgb swatch[i] fillstyle solid border linecolor rgb "#606060" linewidth 0.3
    }
    if (!exists("swatches") && has_line(i)) {
        set arrow from screen legend_x(i, 0), screen sample_y \
            to screen legend_x(i, sample_width), screen sample_y nohead front linestyle i
    }
    if (i < reference && marked && !exists("swatches")) {
        set label "" at screen legend_x(i, sample_width / 2), screen sample_y \
            point linestyle i front
    }
    do for [j = first_line[i]:first_line[i + 1] - 1] {
        set label legend_tag + j legend_text[j] font typeface(10) front \
            at screen legend_x(i, sample_width + sample_gap), screen legend_y(i, j)
    }
}
