# Processes over time. $counts has the columns: fraction of the time shown, running, ready, waiting.

# Thousands of ready processes would flatten the curve of the running ones, so the scale is then
# log(1 + count), which still has room for 0.
logarithmic = exists("chosen_log_y") ? chosen_log_y : most > 8 * ces && most > 30
scaled(count) = logarithmic ? log10(1 + count) : count
set label y_label y_text("Processes" . log_note(logarithmic))
if (logarithmic) {
    bottom = low_end(0)
    top = high_end((1 + most)**1.06 - 1)
    eval y_scale(scaled(bottom), scaled(top), 0)
    set ytics ("0" 0)
    span = scaled(top) - scaled(bottom)
    previous = 0
    do for [i = 0:3 * ceil(log10(larger(top, 1)))] {
        count = 10.**(i / 3) * word("1 2 5", i % 3 + 1)
        has_room = (scaled(count) - previous) / span * plot_height >= line_height
        if (has_room && (i % 3 == 0 || span < plot_height / line_height / 4)) {
            previous = scaled(count)
            set ytics add (brief(count) previous)
        }
    }
} else {
    eval y_axis(0, larger(most * 1.06, 2.6), 1)
}

plot $counts using (time_at($1)):(scaled(ces)) with lines linestyle reference, \
     for [i = 3:1:-1] $counts using (time_at($1)):(scaled(column(i + 1))) with lines linestyle i
