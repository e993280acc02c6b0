# Time below and cycles above, for `length` cycles from `origin`. time_at takes a fraction of that.

time_at(fraction) = (origin + fraction * length) * units_per_cycle
set xrange [time_at(0):time_at(1)]
set x2range [origin:origin + length]
set label x_label x_text(time_label)
set border 7 linewidth 0.8

# Steps are few enough for their numbers, which are long in a narrow window late in a run.
step_for(from, span, most) = round_step(span / larger(1.5, smaller(most, plot_width / \
    (text_length(brief(round_step(span / most) * (floor((from + span) / round_step(span / most) / 2) * 2 + 1))) + 12))))
set xtics ()
eval even_tics("x", time_at(0), time_at(1), step_for(time_at(0), length * units_per_cycle, 9), "")
set x2tics () out nomirror scale 0.6 offset 0, -0.4 font "" . typeface(9) textcolor rgb "#505050"
eval even_tics("x2", origin, origin + length, larger(1, step_for(origin, length, 5.5)), "")
set label "Cycles" center font typeface(9) textcolor rgb "#505050" \
    at screen across(left_margin + plot_width / 2), screen down(top_margin - 2 * line_height + (sized ? 0 : 3))
