# Sets up panel `p`: its place, axes and labels. A plot command comes next.

if (p > 1) { unset label; unset arrow; unset object }
left = panel_left(p)
top = panel_top(p)
set lmargin at screen across(left)
set rmargin at screen across(left + panel_width)
set tmargin at screen up(top)
set bmargin at screen up(top - panel_height)

unset key
unset logscale
set xrange [x_low[p]:x_high[p]]
set yrange [y_low[p]:y_high[p]]
if (x_log[p]) { set logscale x }
if (y_log[p]) { set logscale y }
set clip two
set border 3 back linewidth axis_width linecolor rgb ink
set grid xtics ytics back linetype 1 linewidth axis_width linecolor rgb grid_ink
set xtics out nomirror scale 0.6, 0.3 offset 0, (format eq 'svg' ? 0.1 : 0.3)
set ytics out nomirror scale 0.6, 0.3 offset (format eq 'svg' ? 0.4 : 0.6), 0

logarithmic = x_log[p]; low = x_low[p]; high = x_high[p]
most = smaller(8, panel_width / (tick_room(0, low, high) + tick_size))
most_decades = panel_width / (3.6 * tick_size)
call 'ticks.gp' 'x'
logarithmic = y_log[p]; low = y_low[p]; high = y_high[p]
most = smaller(7, panel_height / (2 * tick_size))
most_decades = smaller(9, panel_height / (1.9 * tick_size))
call 'ticks.gp' 'y'

middle = across(left + panel_width / 2)
set label centred(panel_title[p], label_size, title_room(p)) \
    at screen middle, up(top + 2.5 + title_height(p) - label_size / 2) \
    center noenhanced font face(label_size)
if (has_x_label(p)) {
    set label 900 centred(x_label[p], label_size, title_room(p)) \
        at screen middle, up(top - panel_height - 2 * tick_size - label_size / 2) \
        center noenhanced font face(label_size)
    if (as_symbol(x_label[p]) ne '') { set label 900 as_symbol(x_label[p]) enhanced }
}
if (has_y_label(p)) {
    edge = left - left_gutter[column_of(p) + 1]
    set label 901 centred(y_label[p], label_size, y_label_room(p)) \
        at screen across(edge + label_size / 2), up(top - panel_height / 2) \
        center rotate by 90 noenhanced font face(label_size)
    if (as_symbol(y_label[p]) ne '') { set label 901 as_symbol(y_label[p]) enhanced }
}

empty = last_curve[p] < first_curve[p]
if (empty) { unset tics; unset grid }
remark_size = empty ? tick_size : small_size
set label centred(panel_remark[p], remark_size, panel_width) at graph 0.5, (empty ? 0.55 : 0.95) \
    center front noenhanced font face(remark_size) textcolor rgb faint_ink

# The panel's curves as lists of words: all of them, those with a band, those with markers.
all = ''; banded = ''; marked = ''
do for [c = first_curve[p]:last_curve[p]] {
    all = all . ' ' . c
    banded = banded . (curve_banded[c] ? ' ' . c : '')
    marked = marked . (is_guide(curve_entry[c]) ? '' : ' ' . c)
    if (diverged_x[c] == diverged_x[c]) {
        set label '' at first diverged_x[c], diverged_y[c] front \
            point pointtype 2 pointsize 1.7 * marker linecolor rgb curve_colour(c) linewidth 1.4
    }
}
data = sprintf('panel%d.dat', p)
nth(list, i) = int(word(list . ' ' . first_curve[p], i))
block(list, i) = nth(list, i) - first_curve[p]
