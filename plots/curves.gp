# Draws every type of figure, since points and the steps of a profile come as curves too.
# Bands lie at the back, then come the lines, and then the markers.

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    if (empty) { plot NaN; continue }
    plot NaN, \
        for [i = 1:words(banded)] data index block(banded, i) using 1:6:7 \
            with filledcurves fillcolor rgb curve_colour(nth(banded, i)), \
        for [i = 1:words(all)] data index block(all, i) using 1:5 \
            with lines linestyle nth(all, i), \
        for [i = 1:words(marked)] data index block(marked, i) using 1:8 \
            with points linestyle curves + nth(marked, i)
}
unset multiplot
