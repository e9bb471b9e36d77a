# Line styles, and all that stands outside the panels: heading, legend, warning and stamp.

do for [d = 2:|dash_pattern|] { eval sprintf('set dashtype %d (%s)', d, dash_pattern[d]) }
marker = marker_size * marker_unit
is_guide(e) = entry_marker[e] == 0
width_for(e) = is_guide(e) ? guide_width : curve_width
curve_colour(c) = entry_colour[curve_owner[c]]
do for [c = 1:curves] {
    e = curve_entry[c]
    set style line c linecolor rgb curve_colour(c) dashtype entry_dash[e] \
        linewidth (curve_each[c] ? run_width : width_for(e))
    set style line curves + c linecolor rgb curve_colour(c) linewidth 0.6 \
        pointtype entry_marker[e] pointsize marker
}
set style fill transparent solid band_opacity noborder

legend_left = (page_width - legend_width) / 2
do for [i = 1:items] {
    left = legend_left + item_x[i]
    height = foot_height - item_y[i]
    from_x = across(left)
    to_x = across(left + sample_width)
    middle = (from_x + to_x) / 2
    set label flush_left(item_label(i), tick_size, item_room) \
        at screen across(left + sample_width + 4), up(height) left noenhanced font face(tick_size)
    if (i <= entries) {
        set arrow from screen from_x, up(height) to screen to_x, up(height) \
            nohead linecolor rgb entry_colour[i] dashtype entry_dash[i] linewidth width_for(i)
        if (!is_guide(i)) {
            set label '' at screen middle, up(height) front point pointtype entry_marker[i] \
                pointsize marker linecolor rgb entry_colour[i] linewidth 0.6
        }
    }
    if (i == band_item) {
        set object rectangle from screen from_x, up(height - 3.5) \
            to screen to_x, up(height + 3.5) noclip \
            fillcolor rgb mix(0xffffff, ink, band_opacity) fillstyle solid noborder
        set arrow from screen from_x, up(height) to screen to_x, up(height) \
            nohead front linecolor rgb faint_ink linewidth curve_width
    }
    if (i == diverged_item) {
        set label '' at screen middle, up(height) point pointtype 2 pointsize 1.7 * marker \
            linecolor rgb ink linewidth 1.4
    }
}

set label flush_left(warning, tick_size, text_room) \
    at screen across(margin), up(margin + stamp_height + warning_height - tick_size / 2) \
    left noenhanced font face(tick_size) textcolor rgb warning_ink
if (stamp) {
    over_panels = width_of(heading, text_size) < page_width - panel_left(1)
    indent = over_panels ? panel_left(1) - right_gutter : 0
    set label centred(heading, text_size, text_room) \
        at screen 0.5 + across(indent / 2), up(page_height - margin - 0.6 * text_size) \
        center noenhanced font face(text_size)
    set label flush_left(made_with, small_size, text_room) \
        at screen across(margin), up(margin + stamp_height - small_size / 2) \
        left noenhanced font face(small_size) textcolor rgb faint_ink
}
