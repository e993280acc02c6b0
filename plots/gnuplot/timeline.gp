# A row per CE, with CE 0 at the top and row c from c - 0.5 to c + 0.5. Above them is a strip for
# each kind of mark that occurs. Times are fractions of the range of cycles shown.
#   $image       packed colours, `levels` lines to a CE
#   $stays      the stays of processes on CEs: begin, end, CE, process
#   $KIND_marks  time, CE
#   $KIND_tally  time, height

array kinds[3] = ["steal", "migration", "collection"]
array strip_names[3] = ["steals", "migrations", "gc"]
array kind_shapes[3] = [10, 12, 0]
occurs(k) = value(kinds[k] . "_count") > 0
strips_up_to(k) = k == 0 ? 0 : occurs(k) + strips_up_to(k - 1)
strip_height = line_height + 1
eval require(0, strip_height * strips_up_to(3) + 30 - plot_height)
row_height = (plot_height - strip_height * strips_up_to(3)) / real(ces)
strip = strip_height / row_height
strip_base(k) = -0.5 - strip * (strips_up_to(k) - 0.85)

set yrange [ces - 0.5:-0.5 - strip * strips_up_to(3)]
set label y_label y_text("CE")
set ytics 0, 2**larger(0, ceil(log(line_height / row_height) / log(2))), ces - 1
unset grid
set tics front

if (row_height >= 6) {
    do for [ce = 1:ces - 1] {
        set arrow from graph 0, first ce - 0.5 to graph 1, first ce - 0.5 nohead front \
            linecolor rgb "white" linewidth row_height >= 20 ? 1.5 : 0.6
    }
}

# Gnuplot warns of an empty data block, so the command names only the parts that have data.
parts = "$image matrix using (time_at(($1 + 0.5) / image_columns)):(($2 + 0.5) / levels - 0.5):3" \
      . " with rgbimage"

wide(begin, end, points) = (end - begin) * plot_width > points
fits(begin, end, pid) = wide(begin, end, 5.5 * strlen(pid) + 3) && row_height >= 11
if (stays > 0 && row_height >= 6) {
    parts = parts . ", $stays using (time_at($1)):(wide($1, $2, 2) ? $3 : NaN)" \
          . ":(time_at($1)):(time_at($2)):($3 - 0.5):($3 + 0.5)" \
          . " with boxxyerror fill empty linecolor rgb 'white' linewidth 0.5" \
          . ", $stays using (time_at(($1 + $2) / 2)):($3 + 0.1)" \
          . ":(fits($1, $2, strcol(4)) ? strcol(4) : '')" \
          . " with labels font typeface(9) textcolor rgb 'white'"
} else {
    if (stays > 0) { unset label legend_tag + legend_lines }
}

do for [k = 1:3] {
    if (occurs(k)) {
        set label strip_names[k] right font typeface(9) \
            at screen across(left_margin - 4), \
                first strip_base(k) - (row_height < 6 ? 0.7 : 0.45) * strip
        note = curves + strips_up_to(k)
        parts = parts . sprintf(", $%s_tally using (time_at($1)):(strip_base(%d))", kinds[k], k) \
              . ":(0):(-strip * (0.15 + 0.55 * $2))" \
              . " with vectors nohead linecolor rgb '#202020' linewidth 1.2"
        if (kind_shapes[k] > 0 && value(kinds[k] . "_shown") > 0 && row_height >= 6) {
            # A white shape under a black outline shows on every colour.
            do for [outline = 0:1] {
                look = sprintf("pointtype %d pointsize point_size linecolor rgb '%s'", \
                               kind_shapes[k] + 1 - outline, outline ? "black" : "white")
                parts = parts . ", $" . kinds[k] . "_marks using (time_at($1)):($2 - 0.25)" \
                      . " with points " . look
                if (legend ne "none") {
                    eval "set label '' at screen legend_x(note, sample_width / 2)," \
                       . " screen legend_y(note, first_line[note]) point " . look
                }
            }
        }
    }
}

eval "plot " . parts
