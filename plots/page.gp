# Line styles, and all that stands outside the panels: heading, legend, warning and stamp.

do for [d = 2:|dash_pattern|] { eval sprintf('set dashtype %d (%s)', d, dash_pattern[d]) }
marker = marker_size * marker_unit * sqrt(weight)
overlay = published_label ne ''
is_underlay(c) = overlay && !curve_published[c] && !is_guide(curve_entry[c])
all_barred = given_error_bars || overlay
has_bars(c) = all_barred || curve_samples[c] == 1 || x_nominal[p]
any_shaded = !all_barred && int(sum [p = 1:panels] sum [c = first_curve[p]:last_curve[p]] \
    (curve_banded[c] && !has_bars(c)))
width_for(e) = styled_line_width[e] > 0 ? styled_line_width[e] : weight * (is_guide(e) ? guide_width : curve_width)
curve_colour(c) = entry_colour[curve_entry[c]]
pale(rgb) = mix(rgb, 0xffffff, underlay_paleness)
short_mark = 'pointtype 14 pointsize 1.8 * marker linewidth 1.2 '
diverged_mark = 'pointtype 2 pointsize 1.7 * marker linewidth 1.4 '
underlay_mark = 'linecolor rgb pale(entry_colour[e]) pointtype entry_marker[e] ' . \
                'pointsize (given_type eq "points" ? 1.6 : 1.05) * marker linewidth weight'
bar_ends = 'heads size screen across(1.6 * sqrt(weight)), 90 fixed linewidth bar_width * weight '

# Curve c has line style c, and then, each `curves` further on, its marker and the two marks above.
do for [c = 1:curves] {
    e = curve_entry[c]
    set style line c linecolor rgb curve_colour(c) dashtype entry_dash[e] linewidth \
        (curve_published[c] ? weight * published_width : curve_each[c] ? weight * run_width : width_for(e))
    set style line curves + c linecolor rgb curve_colour(c) linewidth 0.6 \
        pointtype entry_marker[e] pointsize marker
    eval 'set style line 2 * curves + c linecolor rgb curve_colour(c) ' . short_mark
    eval 'set style line 3 * curves + c linecolor rgb curve_colour(c) ' . diverged_mark
    eval 'set style arrow c ' . bar_ends . \
        'linecolor rgb mix(curve_colour(c), 0xffffff, is_underlay(c) * underlay_paleness / 2)'
    if (is_underlay(c)) {
        set style line c linecolor rgb pale(curve_colour(c)) dashtype 1 \
            linewidth weight * (curve_each[c] ? curve_width : underlay_width)
        eval 'set style line curves + c ' . underlay_mark
    }
}
set style fill transparent solid band_opacity noborder

if (legend_inside && items) {
    set object rectangle from screen across(legend_left - 2), up(legend_top - legend_height) \
        to screen across(legend_left + legend_width + 2), up(legend_top) front noclip \
        fillcolor rgb 0xffffff fillstyle transparent solid 0.85 noborder
}
point_at(share) = "set label '' at screen from_x + " . share . " * (to_x - from_x), up(height) front point "
do for [i = 1:items] {
    left = legend_left + item_x[i]
    top = legend_top - item_y[i]
    eval put(item_label(i), tick_size, item_room, left + sample_width + 4, top, 'left front')

    height = top - leading(tick_size) / 2
    from_x = across(left)
    to_x = across(left + sample_width)
    line = 'set arrow from screen from_x, up(height) to screen to_x, up(height) nohead front '
    point = point_at(overlay && i <= listed ? '0.3' : '0.5')
    e = i <= listed ? item_entry[i] : 0
    if (e) {
        if (overlay && !is_guide(e)) {
            height = height - 0.3 * tick_size
            eval line . 'linecolor rgb pale(entry_colour[e]) linewidth weight * underlay_width'
            if (entry_marker[e]) { eval point_at('0.8') . underlay_mark }
            height = height + 0.5 * tick_size
        }
        if (joined || is_guide(e)) {
            eval line . 'linecolor rgb entry_colour[e] dashtype entry_dash[e] ' . \
                'linewidth (overlay && !is_guide(e) ? weight * published_width : width_for(e))'
        }
        if (entry_marker[e]) {
            eval point . 'pointtype entry_marker[e] pointsize marker ' . \
                'linecolor rgb entry_colour[e] linewidth 0.6'
        }
    }
    if (i == band_item && (any_shaded || !joined)) {
        set object rectangle from screen from_x, up(height - tick_size / 2) \
            to screen to_x, up(height + tick_size / 2) front noclip fillstyle solid noborder \
            fillcolor rgb mix(0xffffff, ink, band_opacity)
    }
    if (i == band_item && joined) {
        colour = overlay ? pale(ink) : faint_ink
        eval line . 'linecolor rgb colour linewidth weight * (overlay ? underlay_width : curve_width)'
        if (any_banded && !any_shaded) {
            eval 'set arrow from screen (from_x + to_x) / 2, up(height - tick_size / 2) ' . \
                'rto screen 0, up(tick_size) front ' . bar_ends . 'linecolor rgb colour'
        }
    }
    if (i == published_item) { eval line . 'linecolor rgb ink linewidth weight * published_width' }
    if (i == short_item) { eval point . short_mark . 'linecolor rgb ink' }
    if (i == diverged_item) { eval point . diverged_mark . 'linecolor rgb ink' }
}

top = margin + stamp_height + stalls_height
eval put(warning, tick_size, text_room, margin, top + warning_height, 'left tc rgb warning_ink')
if (stamp) {
    eval put(stalls, small_size, small_room, margin, top, 'left tc rgb faint_ink')
    eval put(made_with, small_size, small_room, margin, top - stalls_height, 'left tc rgb faint_ink')
    middle = (margin + left_gutter[1] + margin + grid_room - overhang) / 2
    if (width_of(heading, text_size) / 2 > smaller(middle, page_width - middle) - margin) {
        middle = page_width / 2
    }
    eval put(heading, text_size, text_room, middle, page_height - margin, 'center')
}
