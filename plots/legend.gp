# Places the legend's items: the entries, then the keys to the band, the published curves and the
# marks of runs that fell short. They fill rows of as many columns as fit. page.gp draws them.

listed = given_type eq 'heatmap' || boxes_are_named ? 0 : entries
rank(e) = 2 * entry_rank[e] + is_guide(e)
array item_entry[listed + 1]
do for [e = 1:listed] {
    item_entry[1 + int(sum [o = 1:listed] (rank(o) < rank(e) + (o < e)))] = e
}
any_diverged = any_diverged || (sum [c = 1:curves] (diverged_x[c] == diverged_x[c])) > 0
items = listed
band_item = band_label ne '' ? (items = items + 1) : 0
published_item = published_label ne '' ? (items = items + 1) : 0
short_item = short_label ne '' ? (items = items + 1) : 0
diverged_item = any_diverged ? (items = items + 1) : 0
item_label(i) = i <= listed ? entry_label[item_entry[i]] : i == band_item ? band_label : \
                i == published_item ? published_label : i == short_item ? short_label : diverged_label
if (legend_place eq 'none') { items = 0 }

legend_inside = strstrt(legend_place, '-') > 0
one_column = legend_inside || legend_place eq 'right'
legend_room = legend_place eq 'right' ? 0.36 * text_room : text_room
sample_width = (page_width < 260 || one_column ? 2.6 : 3.4) * tick_size
item_room = legend_room - sample_width - 4
item_gap = 1.2 * tick_size

array item_width[items + 1]
array item_x[items + 1]
array item_y[items + 1]  # of its top, below the legend's
array column_width[items + 1]
do for [i = 1:items] {
    item_width[i] = sample_width + 4 + smaller(item_room, width_of(item_label(i), tick_size))
}

# The keys are wider than most entries, so they follow in rows of their own, unless all fit in one.
in_one_row = (sum [i = 1:items] (item_width[i] + item_gap)) - item_gap <= legend_room
gridded = one_column || given_legend_columns > 0 || in_one_row ? items : smaller(listed, items)

legend_columns = 1
legend_width = 0
most_columns = given_legend_columns > 0 ? given_legend_columns : one_column ? 1 : gridded
do for [tried = smaller(most_columns, gridded):1:-1] {
    # Unless the spec counts them, the rows are about as full as each other.
    legend_rows = (gridded + tried - 1) / tried
    legend_columns = given_legend_columns > 0 ? tried : (gridded + legend_rows - 1) / legend_rows
    do for [c = 1:legend_columns] { column_width[c] = 0 }
    do for [i = 1:gridded] {
        c = (i - 1) % legend_columns + 1
        column_width[c] = larger(column_width[c], item_width[i])
    }
    legend_width = (sum [c = 1:legend_columns] (column_width[c] + item_gap)) - item_gap
    if (legend_width <= legend_room) { break }
}

legend_height = 2.
row_height(i) = 1 + larger(leading(tick_size), height_of(item_label(i), tick_size, item_room))
do for [i = 1:gridded] {
    c = (i - 1) % legend_columns + 1
    item_x[i] = c == 1 ? 0 : item_x[i - 1] + column_width[c - 1] + item_gap
    item_y[i] = c == 1 ? legend_height : item_y[i - 1]
    if (c == 1) { legend_height = legend_height + row_height(i) }
}
span(first, last) = (sum [i_ = first:last] (item_width[i_] + item_gap)) - item_gap
first = gridded + 1
while (first <= items) {
    last = first + int(sum [i = first + 1:items] (span(first, i) <= legend_room))
    do for [i = first:last] {
        item_x[i] = (legend_width + span(first, last)) / 2 - span(i, last)
        item_y[i] = legend_height
    }
    legend_height = legend_height + row_height(first)
    first = last + 1
}
legend_height = legend_height + 1
