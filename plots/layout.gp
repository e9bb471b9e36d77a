# Sizes the page for `paper_columns`. From the top: heading, panels, legend, warning, stamp.

page_width = paper_width[paper_columns]
margin = 3.
text_room = page_width - 2 * margin

if (grid_columns > 0 && paper_columns >= own_width) {
    columns = smaller(grid_columns, panels)
} else {
    columns = paper_columns == 1 ? 1 + (panels > 3) : \
              panels <= 3 ? panels : panels == 4 ? 2 : panels <= 6 || panels == 9 ? 3 : 4
}
rows = (panels + columns - 1) / columns
label_size = page_width / columns < 140 ? tick_size : text_size
column_of(p) = (p - 1) % columns
row_of(p) = (p - 1) / columns

# An axis label is left out where it repeats its neighbour's.
has_y_label(p) = column_of(p) == 0 || y_label[p] ne y_label[p - 1]
has_x_label(p) = p + columns > panels || x_label[p] ne x_label[p + columns]

# Gutters left of each column, and above and below each row. Labels wrap to the panels' size, which
# depends on the gutters, so they are sized twice.
array left_gutter[columns]
array top_gutter[rows]
array bottom_gutter[rows]
right_gutter = 1.4 * tick_size
# The last tick may stand at the very end of its axis, and half of it beyond.
long_ticks = sum [p = 1:panels] (!x_log[p] && !is_plain(x_low[p], x_high[p]))
overhang = long_ticks ? tick_size : margin
panel_width = page_width / columns
panel_height = tallest_panel
title_room(p) = panel_width + 2 * right_gutter
y_label_room(p) = panel_height + 2 * tick_size
title_height(p) = height_of(panel_title[p], label_size, title_room(p))

load 'legend.gp'
heading_height = stamp ? height_of(heading, text_size, text_room) + 3 * (heading ne '') : 0
warning_height = height_of(warning, tick_size, text_room)
stamp_height = stamp ? height_of(made_with, small_size, text_room) : 0
foot_height = margin + legend_height + warning_height + stamp_height

do for [attempt = 1:3] {
    do for [c = 1:columns] { left_gutter[c] = 0 }
    do for [r = 1:rows] { top_gutter[r] = 0; bottom_gutter[r] = 0 }
    do for [p = 1:panels] {
        c = column_of(p) + 1
        r = row_of(p) + 1
        left_gutter[c] = larger(left_gutter[c], 3 + tick_room(y_log[p], y_low[p], y_high[p]) + \
            (has_y_label(p) ? 2 + height_of(y_label[p], label_size, y_label_room(p)) : 0))
        top_gutter[r] = larger(top_gutter[r], 5 + title_height(p))
        bottom_gutter[r] = larger(bottom_gutter[r], 2 * tick_size + \
            (has_x_label(p) ? height_of(x_label[p], label_size, title_room(p)) : 0))
    }
    fixed_width = margin + overhang + columns * right_gutter + (sum [c = 1:columns] left_gutter[c])
    fixed_height = margin + heading_height + foot_height + \
                   (sum [r = 1:rows] (top_gutter[r] + bottom_gutter[r]))
    if (attempt < 3) {
        panel_width = larger(30, (page_width - fixed_width) / columns)
        panel_height = larger(flattest_panel[smaller(rows, 3)], panel_shape * panel_width)
        panel_height = smaller(panel_height, tallest_panel)
        panel_height = smaller(panel_height, larger(50, (tallest - fixed_height) / rows))
    }
}
# Only a grid with too many columns makes the page wider than the paper's.
page_width = larger(page_width, ceil(fixed_width + columns * panel_width - 1))
page_height = 1. * ceil(fixed_height + rows * panel_height)

panel_left(p) = margin + column_of(p) * (panel_width + right_gutter) + \
                (sum [c_ = 1:column_of(p) + 1] left_gutter[c_])
panel_top(p) = page_height - margin - heading_height - top_gutter[row_of(p) + 1] - \
               (sum [r_ = 1:row_of(p)] (top_gutter[r_] + panel_height + bottom_gutter[r_]))
across(points) = points / (1. * page_width)
up(points) = points / (1. * page_height)
