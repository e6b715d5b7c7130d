# Draws the CSV of `sigtau bench`: gnuplot -c charts.gnuplot CSV FOLDER
csv = ARG1
folder = ARG2
rows(kind) = sprintf("< grep '^%s,' '%s'", kind, csv)
sizes = system(sprintf("grep '^fit,' '%s' | cut -d, -f3", csv))

set datafile separator ","
set terminal svg size 720,420 font "sans-serif,13" background "white"
set border 3 linecolor "gray40"
set tics nomirror
set grid ytics linetype 1 linecolor "gray90"
set key outside right top Left reverse
colours = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #000000"
do for [i = 1:words(colours)] {
  set linetype i linecolor rgb word(colours, i) linewidth 2 pointtype 7 pointsize 0.5
}

set output folder . "/prime.svg"
set title "Experiment I: Algorithm H against the prime"
set xlabel "p / m"
set ylabel "nanoseconds per term"
set logscale x 2
set xrange [0.1:10]
set yrange [0:*]
set datafile missing NaN
plot for [m in sizes] rows("prime") using ($3 == m + 0 ? $4 / $3 : NaN):(1e9 * $5 / $3) \
  with linespoints title "m = " . m

set output folder . "/growth.svg"
set title "Experiment I: Algorithm H at the best prime, and Algorithm A"
set xlabel "terms m"
set ylabel "seconds"
set logscale xy 10
set autoscale xy
set format xy "10^{%T}"
plot rows("growth") using 3:5 with linespoints title "Algorithm H", \
  "" using 3:6 with linespoints title "Algorithm A"

set output folder . "/improvement.svg"
set title "Experiment II: the improvement index of H over A"
set xlabel "variables and terms" offset 0,-1
set bmargin 5
set key inside top horizontal
set ylabel "I, per cent"
unset logscale
set format xy "%g"
set style data histograms
set style fill solid noborder
set autoscale x
set offsets 0.3, 0.3, 0, 0
set yrange [*<0:100]
plot rows("search") using 8:xticlabels(strcol(2) . "\n" . strcol(3)) title "whole run", \
  rows("simplification") using 8 title "simplification"
