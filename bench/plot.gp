# gnuplot -c plot.gp NAME draws NAME.dat as NAME.svg. Each block of the file is a title, and then
# rows of x, y and 1 if the answer converged.
file = ARG1 . ".dat"
set terminal svg size 760,380 font "sans-serif,13" background "white" noenhanced
set output ARG1 . ".svg"
set datafile separator tab
set key outside right top Left reverse
set grid linecolor "#dddddd" dashtype solid
set logscale xy
set format xy "%g"
do for [i = 1:10] {
    colors = "0072b2 d55e00 009e73 cc79a7 e69f00 56b4e9 000000 999999 882255 999933"
    set linetype i linecolor rgb "#" . word(colors, i) linewidth 2
}
set linetype cycle 10

# The second method's curves follow the first's, dashed and in the same colours.
stats file using 0 nooutput
count = STATS_blocks
hues = count
marker = 7
if (ARG1 eq "time" || ARG1 eq "memory") {
    hues = count / 2
    set xlabel "segments"
    set format x "%.0s%c"
    set ylabel (ARG1 eq "time" ? "µs a segment" : "bytes a segment")
}
if (ARG1 eq "tolerance") {
    set xlabel "tolerance"
    set xrange [*:*] reverse
    set ylabel "µs a segment"
}
if (ARG1 eq "frechet") {
    set xlabel "packedness"
    set ylabel "µs a vertex"
    unset logscale y
    set yrange [0:*]
}
if (ARG1 eq "distribution") {
    marker = -1
    set xlabel "congestion"
    set xrange [2:*]
    set ylabel "share of tracks at or above"
}

plot for [i = 0:count - 1] file index i using 1:2 title columnhead(1) with linespoints \
         linetype i % hues + 1 dashtype 1 + i / hues pointtype marker pointsize 0.4, \
     file using 1:($3 == 0 ? $2 : NaN) notitle with points \
         linecolor "red" pointtype 2 pointsize 1.2
