# Sizes the panels for `columns` and the type in hand, and sets `too_narrow` and `too_tall`.
# From the top, a page has its heading, the panels, the legend, the warning and the stamp.

# Panels fill the rows. One that `ends_row` early leaves its row centred.
array panel_row[panels]
array panel_column[panels]
do for [p = 1:panels] {
    begins_row = p == 1 ? 1 : ends_row[p - 1] || panel_column[p - 1] == columns - 1
    panel_row[p] = p == 1 ? 0 : panel_row[p - 1] + begins_row
    panel_column[p] = begins_row ? 0 : panel_column[p - 1] + 1
}
rows = panel_row[panels] + 1
spare_columns(p) = sum [q_ = p:panels] \
    (ends_row[q_] && panel_row[q_] == panel_row[p] ? columns - 1 - panel_column[q_] : 0)

grid_room = text_room - (legend_place eq 'right' ? legend_width + 2 : 0)
label_size = grid_room / columns < 17 * text_size ? tick_size : text_size

heading_height = stamp ? height_of(heading, text_size, text_room) + 2 * (heading ne '') : 0
warning_height = height_of(warning, tick_size, text_room)
small_room = 0.97 * text_room  # a bitmap's smallest letters come out a little wide
stalls_height = stamp ? height_of(stalls, small_size, small_room) : 0
stamp_height = stamp ? height_of(made_with, small_size, small_room) : 0
head_height = margin + heading_height + (legend_place eq 'above' ? legend_height : 0)
key_height = given_type eq 'heatmap' && curves ? \
             3.8 * tick_size + height_of(value_label[1], label_size, text_room) : 0
foot_height = key_height + margin + warning_height + stalls_height + stamp_height + \
              (legend_place eq 'below' ? legend_height : 0)

# An axis label is left out where it repeats its neighbour's.
has_y_label(p) = column_of(p) == 0 || y_label[p] ne y_label[p - 1]
has_x_label(p) = p + columns > panels || spare_columns(p) > 0 ? 1 : \
                 column_of(p + columns) != column_of(p) || x_label[p] ne x_label[p + columns]
title_room(p) = panel_width + tick_size
y_label_room(p) = panel_height + 2 * tick_size
is_empty(p) = last_curve[p] < first_curve[p]
# A remark stands between the title and the curves, unless there are none.
remark_height(p) = is_empty(p) ? 0 : height_of(panel_remark[p], small_size, title_room(p))
title_height(p) = height_of(panel_title[p], label_size, title_room(p)) + remark_height(p)

# So are the numbers of a shared axis, and in a crowded figure those of any that has the same range.
is_shared(axis) = is_crowded || given_shared_axes eq axis || given_shared_axes eq 'both'
repeats_y(p) = is_shared('y') && !has_y_label(p) ? \
               y_low[p] == y_low[p - 1] && y_high[p] == y_high[p - 1] && \
               y_log[p] == y_log[p - 1] && !y_nominal[p] : 0
repeats_x(p) = is_shared('x') && !has_x_label(p) ? \
               x_low[p] == x_low[p + columns] && x_high[p] == x_high[p + columns] && \
               x_log[p] == x_log[p + columns] && !x_nominal[p] : 0
ticks_height(p) = shows_x_names(p) ? 5 + x_names_height(p) : \
                  repeats_x(p) || x_nominal[p] ? 5 : 3 + 1.75 * tick_size

# The last tick may stand at the very end of its axis, and half of it beyond.
overhang = tick_size
do for [p = 1:panels] {
    overhang = larger(overhang, x_nominal[p] ? 0 : room_of(x_ems[p]) / 2)
}
right_gutter = larger(tick_size, overhang - tick_size)

# Labels wrap to the panels, whose size depends on the labels, so the panels shrink until it holds.
array left_gutter[columns]
array top_gutter[rows]
array bottom_gutter[rows]
panel_width = grid_room / columns
panel_height = height_limit
do for [attempt = 1:8] {
    do for [c = 1:columns] { left_gutter[c] = 0 }
    do for [r = 1:rows] { top_gutter[r] = 0; bottom_gutter[r] = 0 }
    do for [p = 1:panels] {
        c = column_of(p) + 1
        r = row_of(p) + 1
        left_gutter[c] = larger(left_gutter[c], 5 + !repeats_y(p) * room_of(y_ems[p]) + \
            (has_y_label(p) ? 3 + height_of(y_label[p], label_size, y_label_room(p)) : 0))
        top_gutter[r] = larger(top_gutter[r], larger(0.9 * tick_size, 4 + title_height(p)))
        bottom_gutter[r] = larger(bottom_gutter[r], ticks_height(p) + \
            (has_x_label(p) ? height_of(x_label[p], label_size, title_room(p)) : 0))
    }
    gutters_width = overhang + (columns - 1) * right_gutter + (sum [c = 1:columns] left_gutter[c])
    gutters_height = sum [r = 1:rows] (top_gutter[r] + bottom_gutter[r])
    free_width = (grid_room - gutters_width) / columns
    free_height = (height_limit - head_height - foot_height - gutters_height) / rows
    too_narrow = free_width < 7 * tick_size
    too_tall = free_height < (given_height > 0 || (fixed_grid && shrink < 0.7) ? 4 : 6.5) * tick_size

    width = larger(free_width, 3 * tick_size)
    height = smaller(larger(flattest_panel[smaller(rows, 3)], panel_shape * width), tallest_panel)
    height = larger(given_height > 0 ? free_height : smaller(height, free_height), 4 * tick_size)
    settled = width > panel_width - 0.01 && height > panel_height - 0.01
    panel_width = settled ? width : smaller(width, panel_width)
    panel_height = settled ? height : smaller(height, panel_height)
    if (settled) { break }
}
grid_height = gutters_height + rows * panel_height
