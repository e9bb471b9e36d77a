# Recorded curves: bands at the back, then lines, then a few markers on each.

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    plot NaN, \
        for [c in banded] data index block(c) using (on_x($1)):(within_y($3)):(within_y($4)) \
            with filledcurves fillcolor rgb curve_colour(int(c)), \
        for [c in all] data index block(c) using (on_x($1)):(on_y($2)) with lines linestyle int(c), \
        for [c in marked] data index block(c) using ($5 > 0 ? on_x($1) : NaN):(on_y($2)) \
            with points linestyle curves + c
}
unset multiplot
