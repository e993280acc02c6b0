# Speedup against CEs. A curve whose `parallelism` is above 0 gets its bound.

set label y_label y_text("Speedup" . log_note(log_y(logarithmic)))
most = larger(most, 1)

if (log_y(logarithmic)) {
    eval y_axis(2.**floor(log(smaller(least, 1)) / log(2)) / 1.12, larger(most_ces, most) * 1.12, 2)
} else {
    # If the curves are flat, the axis is scaled to them, and the ideal line leaves at the top.
    flat = most_ces > 8 && most_ces > 2 * most
    top = larger(most, flat ? 2 * most : most_ces)
    eval y_axis(0, top * 1.03, 1)
}

# A bound follows the ideal line until it levels off, so only its level part is drawn.
do for [i = 1:curves] {
    if (parallelism[i] > 0 && parallelism[i] < most_ces) {
        set arrow from parallelism[i], parallelism[i] to most_ces, parallelism[i] nohead \
            linestyle reference + 1 linecolor rgb colours[(i - 1) % 7 + 1]
    }
}

# Each curve has four numbers in `fits`: the law's three parameters, and the most CEs that it was
# fitted to. A fit takes the place of the line between the marks.
of_fit(i, k) = fitted ? fits[4 * (i - 1) + k] : 1
law(i, n) = of_fit(i, 1) * n / (1 + (of_fit(i, 2) + of_fit(i, 3) * n) * (n - 1))
joined = fitted ? 0 : sum [i = 1:blocks] (style(i) <= curves - user_curves)

plot sample [ces = 1:most_ces] '+' using (ces):(ces) with lines linestyle reference, \
     for [i = 1:joined] data index i - 1 using 1:(shown(i, $2)) with linespoints \
         linestyle style(i) pointinterval mark_every, \
     for [i = joined + 1:blocks] data index i - 1 using 1:(shown(i, $2)) with points \
         linestyle style(i), \
     for [i = 1:blocks * fitted] [ces = 1:of_fit(i, 4)] '+' using (ces):(shown(i, law(i, ces))) \
         with lines linestyle style(i), \
     @error_bars
