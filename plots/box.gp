# A box from quartile to quartile, a line and the method's marker at the median, and whiskers to the
# least and the greatest run. The first row of a block has the quartiles, and the second the rest.

half = box_width / 2

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    if (empty) { plot NaN; continue }
    plot for [i = 1:words(all)] data index block(all, i) every ::1 \
            using 1:($7 > $6 ? $6 : NaN):(0):($7 - $6) with vectors arrowstyle nth(all, i), \
        for [i = 1:words(all)] data index block(all, i) every ::0::0 \
            using 1:($7 > $6 ? $6 : NaN):($1 - half):($1 + half):6:7 with boxxyerror \
            fillcolor rgb mix(0xffffff, curve_colour(nth(all, i)), 1.5 * band_opacity) \
            fillstyle solid border linecolor rgb curve_colour(nth(all, i)) linewidth bar_width * weight, \
        for [i = 1:words(all)] data index block(all, i) every ::0::0 using ($1 - half):8:(2 * half):(0) \
            with vectors nohead linecolor rgb curve_colour(nth(all, i)) \
            linewidth 1.4 * width_for(curve_entry[nth(all, i)]), \
        for [i = 1:words(marked)] data index block(marked, i) every ::0::0 using 1:8 \
            with points linestyle curves + nth(marked, i), \
        for [i = 1:words(all)] data index block(all, i) every ::0::0 using 1:9 \
            with points linestyle 2 * curves + nth(all, i), \
        for [i = 1:words(all)] data index block(all, i) every ::0::0 using 1:10 \
            with points linestyle 3 * curves + nth(all, i)
}
unset multiplot
