# Draws a chart from the data file beside this script, and writes it there too:
#   gnuplot NAME.gp
#   gnuplot -e 'picture_format = "pdf"' NAME.gp      (or "png")

# Undoes what a start-up file has set.
reset
if (!exists("picture_format")) { picture_format = "svg" }
folder = "./"
if (exists("ARG0")) {
    do for [i = 1:strlen(ARG0)] {
        if (ARG0[i:i] eq "/") { folder = (ARG0[1:1] eq "/" ? "" : "./") . ARG0[1:i] }
    }
}
