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
unset grid
do for [axis in 'x y'] {
    eval take(axis, p)
    if (!nominal && (given_grid_lines eq axis || given_grid_lines eq 'both')) {
        eval 'set grid ' . axis . 'tics back linetype 1 linewidth axis_width linecolor rgb grid_ink'
    }
}
set xtics out nomirror scale 0.6, 0.3 offset 0, (format eq 'svg' ? 0 : 0.1)
set ytics out nomirror scale 0.6, 0.3 offset (format eq 'svg' ? 0.5 : 0.6), 0

eval take('x', p)
unlabelled = repeats_x(p)
most = panel_width / (tick_size + room_of(tick_format eq '' ? round_ems(0, low, high) : x_ems[p]))
most_decades = panel_width / (room_of(x_ems[p]) + 0.7 * tick_size)
every = shows_x_names(p) ? x_stride(p) : 1
call 'ticks.gp' 'x'
do for [k = 1:shows_x_names(p) * own_ticks:every] {
    eval put(tick_label[first_tick + k - 1], tick_size, x_name_room(p), \
             left + (k - 0.5) * panel_width / own_ticks, top - panel_height - 4, 'center')
}
eval take('y', p)
unlabelled = repeats_y(p)
most = panel_height / (2 * tick_size)
most_decades = smaller(9, panel_height / (1.9 * tick_size))
every = 1 + nominal * int(leading(tick_size) * own_ticks / panel_height)
call 'ticks.gp' 'y'
do for [k = 1:nominal * own_ticks:every] {
    eval put(tick_label[first_tick + k - 1], tick_size, page_width, left - 4.5, \
             top - panel_height * (1 - (k - 0.5) / own_ticks) + leading(tick_size) / 2, 'right')
}

middle = left + panel_width / 2
eval put(panel_title[p], label_size, title_room(p), middle, top + 2 + title_height(p), 'center')
if (has_x_label(p)) {
    eval put(x_label[p], label_size, title_room(p), middle, top - panel_height - ticks_height(p), \
             'center')
}
if (has_y_label(p)) {
    eval put(y_label[p], label_size, y_label_room(p), left - left_gutter[column_of(p) + 1], \
             top - panel_height / 2, 'center rotate by 90')
}

empty = is_empty(p)
if (empty) { unset tics; unset grid }
eval put(panel_remark[p], empty ? tick_size : small_size, empty ? panel_width - 4 : title_room(p), \
         middle, top + (empty ? -0.3 * panel_height : 2 + remark_height(p)), 'center tc rgb faint_ink')

# The panel's curves as lists of words: all of them, and those with a line, a band, error bars and
# markers. The published ones are listed apart.
all = ''; lined = ''; banded = ''; barred = ''; marked = ''; theirs = ''
do for [c = first_curve[p]:last_curve[p]] {
    all = all . ' ' . c
    if (curve_published[c]) { theirs = theirs . ' ' . c; continue }
    if (joined || is_guide(curve_entry[c])) { lined = lined . ' ' . c }
    if (curve_banded[c] && has_bars(c)) { barred = barred . ' ' . c }
    if (curve_banded[c] && !has_bars(c)) { banded = banded . ' ' . c }
    if (entry_marker[curve_entry[c]]) { marked = marked . ' ' . c }
    if (given_type eq 'curves' && diverged_x[c] == diverged_x[c]) {
        set label '' at first diverged_x[c], diverged_y[c] front point linestyle 3 * curves + c
    }
}
flawed = given_type eq 'curves' ? '' : all  # those that may have marks in columns 9 and 10
data = sprintf('panel%d.dat', p)
nth(list, i) = int(word(list . ' ' . first_curve[p], i))
block(list, i) = nth(list, i) - first_curve[p]
