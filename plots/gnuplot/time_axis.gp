# Time below and cycles above, for `length` cycles from `origin`. time_at takes a fraction of that.

time_at(fraction) = (origin + fraction * length) * units_per_cycle
set xrange [time_at(0):time_at(1)]
set x2range [origin:origin + length]
set label x_label time_label
set border 7 linewidth 0.8

# Steps of 1, 2 or 5 times a power of ten, few enough for long numbers.
decade(x) = 10.**floor(log10(x))
round_step(x) = decade(x) * (x > 5 * decade(x) ? 10 : x > 2 * decade(x) ? 5 : 2)
set format x "%.12g"
set format x2 "%.0f cycles"
set xtics round_step(length * units_per_cycle / 9)
set x2tics larger(1, round_step(length / 5.5)) out nomirror scale 0.6 offset 0, -0.4 \
    font "Helvetica,9" textcolor rgb "#505050"
