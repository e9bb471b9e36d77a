# Places the legend's items: the entries, then the band and the mark of divergence. They stand on
# one line if they fit, and otherwise in columns. furniture.gp draws them.

sample_width = 24.
any_diverged = sum [c = 1:curves] (diverged_x[c] == diverged_x[c])
band_item = band_label ne '' ? entries + 1 : 0
diverged_item = any_diverged ? entries + (band_item > 0) + 1 : 0
items = entries + (band_item > 0) + (diverged_item > 0)

item_label(i) = i <= entries ? entry_label[i] : i == band_item ? band_label : diverged_label
item_room = text_room - sample_width - 4
array item_width[items + 1]
array item_x[items + 1]
array item_y[items + 1]  # below the legend's top

cell = 1
do for [i = 1:items] {
    item_width[i] = smaller(text_room, sample_width + 11 + width_of(item_label(i), tick_size))
    cell = i <= entries ? larger(cell, item_width[i]) : cell
}
one_line = (sum [i = 1:items] item_width[i]) <= text_room

at = 0
legend_width = 0
legend_height = 0
line_height = 0
do for [i = 1:items] {
    if (at > 0 && at + item_width[i] > text_room + 6) {
        at = 0
        legend_height = legend_height + line_height
        line_height = 0
    }
    item_x[i] = at
    item_y[i] = legend_height + 3 + tick_size / 2
    line_height = larger(line_height, 1.5 + larger(leading(tick_size), height_of(item_label(i), tick_size, item_room)))
    legend_width = larger(legend_width, at + item_width[i] - 7)
    at = at + (one_line ? item_width[i] : cell * ceil(item_width[i] / cell - 1e-9))
}
legend_height = legend_height + line_height + 4
