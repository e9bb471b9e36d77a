# Places the legend's items: the entries, then the band and the mark of divergence. They fill rows
# of as many columns as fit. furniture.gp draws them.

sample_width = paper_columns == 1 ? 18. : 24.
any_diverged = sum [c = 1:curves] (diverged_x[c] == diverged_x[c])
band_item = band_label ne '' ? entries + 1 : 0
diverged_item = any_diverged ? entries + (band_item > 0) + 1 : 0
items = entries + (band_item > 0) + (diverged_item > 0)

item_label(i) = i <= entries ? entry_label[i] : i == band_item ? band_label : diverged_label
item_room = text_room - sample_width - 4
array item_width[items + 1]
array item_x[items + 1]
array item_y[items + 1]  # below the legend's top

do for [i = 1:items] {
    item_width[i] = sample_width + 4 + smaller(item_room, width_of(item_label(i), tick_size))
}

item_gap = 8.
array column_width[items + 1]
legend_columns = 1
legend_width = 0
do for [legend_rows = 1:items] {
    legend_columns = (items + legend_rows - 1) / legend_rows
    do for [c = 1:legend_columns] { column_width[c] = 0 }
    do for [i = 1:items] {
        c = (i - 1) % legend_columns + 1
        column_width[c] = larger(column_width[c], item_width[i])
    }
    legend_width = (sum [c = 1:legend_columns] (column_width[c] + item_gap)) - item_gap
    if (legend_width <= text_room) { break }
}

legend_height = 3.
do for [i = 1:items] {
    c = (i - 1) % legend_columns + 1
    item_x[i] = c == 1 ? 0 : item_x[i - 1] + column_width[c - 1] + item_gap
    item_y[i] = c == 1 ? legend_height + tick_size / 2 : item_y[i - 1]
    if (c == 1) {
        legend_height = legend_height + 1.5 + larger(leading(tick_size), \
            legend_columns == 1 ? height_of(item_label(i), tick_size, item_room) : 0)
    }
}
legend_height = legend_height + 1
