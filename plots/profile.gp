# Performance profiles. The data holds both corners of each step.

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    plot NaN, \
        for [c in all] data index block(c) using 1:(on_y($2)) with lines linestyle int(c), \
        for [c in all] data index block(c) using ($5 > 0 ? $1 : NaN):2 with points linestyle curves + c
}
unset multiplot
