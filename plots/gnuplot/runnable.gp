# Processes over time. $counts has the columns: fraction of the time shown, running, ready, waiting.

# Thousands of ready processes would flatten the curve of the running ones, so the scale is then
# log(1 + count), which still has room for 0.
logarithmic = most > 8 * ces && most > 30
scaled(count) = logarithmic ? log10(1 + count) : count
set label y_label logarithmic ? "Processes (log scale)" : "Processes"
set yrange [0:scaled(most) * 1.06]
if (logarithmic) {
    set ytics ("0" 0)
    do for [power = 0:floor(log10(most))] {
        set ytics add (sprintf(power < 5 ? "%.0f" : "%.0e", 10.**power) scaled(10.**power))
    }
} else {
    set ytics 2**larger(0, ceil(log(most / 8.) / log(2)))
}

plot $counts using (time_at($1)):(scaled(ces)) with lines linestyle reference, \
     for [i = 3:1:-1] $counts using (time_at($1)):(scaled(column(i + 1))) with lines linestyle i
