# Chooses the grid and the type size with which the figure fits its page. More or fewer columns are
# tried before smaller type, unless the spec fixes the grid.

margin = 3.
page_width = given_width[paper_columns]
page_width = 1. * floor(page_width > 0 ? page_width : paper_width[paper_columns])
text_room = page_width - 2 * margin
height_limit = given_height > 0 ? 1. * floor(given_height) : given_tallest > 0 ? given_tallest : tallest

fixed_grid = grid_columns > 0 && paper_columns >= own_width
usual_columns = panels <= 3 ? panels : panels == 4 ? 2 : panels <= 6 || panels == 9 ? 3 : 4
usual_columns = page_width < 260 ? 1 + (panels > 3) : smaller(usual_columns, int(page_width / 96))
column_of(p) = panel_column[p]
row_of(p) = panel_row[p]

# A legend that does not fit where it is wanted goes below.
do for [place in given_legend . ' below'] {
    legend_place = place
    do for [shrink in '1 0.92 0.84 0.76 0.68 0.6 0.5'] {
        text_size = style_size[1] * wanted_scale * shrink
        tick_size = style_size[2] * wanted_scale * shrink
        small_size = style_size[3] * wanted_scale * shrink
        weight = wanted_weight * shrink
        is_crowded = shrink < 0.9
        boxes_are_named = 0
        load 'legend.gp'
        columns = fixed_grid ? smaller(grid_columns, panels) : usual_columns
        load 'gutters.gp'
        if (!fixed_grid || shrink < (too_narrow ? 0.7 : 0.55)) {
            while (too_tall && !too_narrow && columns < panels) {
                columns = columns + 1
                load 'gutters.gp'
            }
            while (too_narrow && columns > 1) { columns = columns - 1; load 'gutters.gp' }
        }
        boxes_are_named = given_type eq 'box' && \
                          (sum [p = 1:panels] (x_nominal[p] && !shows_x_names(p))) == 0
        if (boxes_are_named) { load 'legend.gp'; load 'gutters.gp' }
        if (!too_tall && !too_narrow) { break }
    }
    if (legend_place eq 'right' && legend_height > grid_height) { continue }
    if (!legend_inside || legend_width + 8 < panel_width && legend_height + 8 < panel_height) {
        break
    }
}

# Only what fits in no way at all makes the page higher than was asked.
page_height = 1. * ceil(head_height + grid_height + foot_height - 1e-6)
panel_left(p) = margin + column_of(p) * (panel_width + right_gutter) + \
                spare_columns(p) * (panel_width + right_gutter + left_gutter[columns]) / 2 + \
                (sum [c_ = 1:column_of(p) + 1] left_gutter[c_])
panel_top(p) = page_height - head_height - top_gutter[row_of(p) + 1] - \
               (sum [r_ = 1:row_of(p)] (top_gutter[r_] + panel_height + bottom_gutter[r_]))
across(points) = points / page_width
up(points) = points / page_height

legend_left = legend_place eq 'right' ? page_width - margin - legend_width : \
              !legend_inside ? (page_width - legend_width) / 2 : \
              panel_left(1) + (strstrt(legend_place, 'left') ? 5 : panel_width - legend_width - 3)
legend_top = legend_place eq 'right' ? foot_height + (grid_height + legend_height) / 2 : \
             legend_place eq 'above' ? page_height - head_height + legend_height : \
             !legend_inside ? foot_height - key_height : \
             panel_top(1) - (strstrt(legend_place, 'top') ? 2 : panel_height - legend_height - 4)
