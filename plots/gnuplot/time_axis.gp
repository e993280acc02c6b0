# Time below and cycles above, for `length` cycles from `origin`. time_at takes a fraction of that.

time_at(fraction) = (origin + fraction * length) * units_per_cycle
set xrange [time_at(0):time_at(1)]
set x2range [origin:origin + length]
set label x_label x_text(time_label)
set border 7 linewidth 0.8

# Steps are few enough for their numbers, which are long in a narrow window late in a run. A tic
# whose number would leave the canvas is left out.
odd_multiple(x, step) = step * (2 * floor(x / step / 2) + 1)
number_length(from, span, most) = \
    text_length(digits(odd_multiple(from + span, round_step(span / most))))
cycles_length = text_length(brief(odd_multiple(origin + length, round_step(length / 5.5))))
step_for(span, most, room) = round_step(span / larger(1.5, smaller(most, plot_width / (room + 12))))
last_share(room) = 1 - larger(0, room / 2 - right_margin) / plot_width

# The time has its unit in the label, so its numbers take no prefix.
time_length = number_length(time_at(0), length * units_per_cycle, 9)
time_step = step_for(length * units_per_cycle, 9, time_length)
set xtics ()
do for [i = 0:10] {
    moment = (ceil(time_at(0) / time_step) + real(i)) * time_step
    if (moment <= time_at(last_share(time_length))) { set xtics add (digits(moment) moment) }
}
set x2tics () out nomirror scale 0.6 offset 0, -0.1 - tic_lift font "" \
    . typeface(9) textcolor rgb "#505050"
eval even_tics("x2", origin, origin + length * last_share(cycles_length), \
               larger(1, step_for(length, 5.5, cycles_length)), "")
set label "Cycles" center font typeface(9) textcolor rgb "#505050" \
    at screen across(left_margin + plot_width / 2), \
        screen down(top_margin - 2 * line_height + (sized ? 0 : 3))
