# Where the cycles went: a horizontal bar for each point. The columns of the data are the bar's row,
# its CEs, and the edges of its parts in per cent.

set label x_label x_text(sized ? "Share of all cycles (%)" \
    : "Share of all CEs' cycles in the whole run (%)")
set label y_label y_text(plot_height < 70 && sized ? "CEs" : "Number of CEs")
set xrange [0:100]
set yrange [rows - 0.3:-0.6]
set xtics plot_width < 150 ? 50 : 20
set format x (exists("x_title") ? "%g%%" : "%g")
set ytics scale 0 font "" . typeface(10)
unset grid

plot for [i = 1:curves] data \
         using (0):1:(column(i + 2)):(column(i + 3)):($1 - 0.4):($1 + 0.4):ytic(2) with boxxyerror \
         fillcolor rgb swatch[i] fillstyle solid border linecolor rgb "#606060" linewidth 0.3
