# Draws curves, and so also points and the steps of a profile, which come as curves too. Bands lie
# at the back, then come the bars, the lines, the markers and any published curves. A bar stands
# where a marker would.

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    if (empty) { plot NaN; continue }
    plot NaN, \
        for [i = 1:words(banded)] data index block(banded, i) using 1:6:7 \
            with filledcurves fillcolor rgb curve_colour(nth(banded, i)), \
        for [i = 1:words(barred)] data index block(barred, i) \
            using 1:($7 > $6 && valid(8) ? $6 : NaN):(0):($7 - $6) \
            with vectors arrowstyle nth(barred, i), \
        for [i = 1:words(lined)] data index block(lined, i) using 1:5 \
            with lines linestyle nth(lined, i), \
        for [i = 1:words(marked)] data index block(marked, i) using 1:8 \
            with points linestyle curves + nth(marked, i), \
        for [i = 1:joined * words(theirs)] data index block(theirs, i) using 1:5 \
            with lines linestyle nth(theirs, i), \
        for [i = 1:words(theirs)] data index block(theirs, i) using 1:8 \
            with points linestyle curves + nth(theirs, i), \
        for [i = 1:words(flawed)] data index block(flawed, i) using 1:9 \
            with points linestyle 2 * curves + nth(flawed, i), \
        for [i = 1:words(flawed)] data index block(flawed, i) using 1:10 \
            with points linestyle 3 * curves + nth(flawed, i)
}
unset multiplot
