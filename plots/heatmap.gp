# A cell for each pair of settings, with its value in figures where there is room. A cell most of
# whose runs fell short has no colour, and only their mark. The key to the colours lies below.

cell_low = value_low[1]
cell_high = value_high[1]
has_value(v) = abs(v) < 1e300
clamped(v) = smaller(larger(v, cell_low), cell_high)
cell_share(v) = value_log[1] ? log(clamped(v) / cell_low) / log(cell_high / cell_low) : \
                               (clamped(v) - cell_low) / (cell_high - cell_low)
colour_at(share) = grey(along_ramp((|ramp| - 1) * smaller(share, 1.)), 1.)
is_dark(v) = lightness(colour_at(cell_share(v))) < 0.5
figures(v) = value_format[1] ne '' ? sprintf(value_format[1], v) : \
             is_plain(v, v) ? number(to_digits(v, larger(3, exponent(v) + 1)), 1) : number(to_digits(v, 2), 0)
# Labels that come from data lose one of each two backslashes.
latex_size = sprintf('\\fontsize{%g}{%g}\\selectfont ', small_size, small_size)
doubled(code) = (at_ = strstrt(code, '\'), at_ ? code[:at_] . code[at_:] : code)
cell_text(v) = !latex ? figures(v) : \
               latex_size . (value_format[1] ne '' ? figures(v) : '$' . doubled(figures(v)) . '$')
cell_ems = value_format[1] ne '' ? formatted_ems(value_format[1], cell_high) + 0.7 : \
           (cell_low == 0 || is_plain(cell_low, cell_low)) && is_plain(cell_high, cell_high) ? 3.6 : 5.2
# The mark of a cell that has a value too stands in its corner.
aside(v) = has_value(v) ? 0.34 : 0

eval (code_ = 'set palette defined (', sum [k_ = 0:|ramp| - 1] (code_ = code_ . \
    sprintf('%s%d "#%06x"', k_ ? ', ' : '', k_, colour_at(k_ / (|ramp| - 1.))), 0), code_ . ')')
set style fill solid border
set cbrange [cell_low:cell_high]
key_width = smaller(0.7 * text_room, 24 * tick_size)
key_top = foot_height - 0.6 * tick_size
has_key = 0

set multiplot
do for [p = 1:panels] {
    load 'panel.gp'
    unset colorbox
    set border front
    if (empty) { plot NaN; continue }
    if (value_log[1]) { set logscale cb }
    if (!has_key) {
        has_key = 1
        set colorbox horizontal user origin across((page_width - key_width) / 2), up(key_top - tick_size) \
            size across(key_width), up(tick_size) noborder
        set cbtics out nomirror scale 0.4, 0.2 offset 0, (format eq 'svg' ? 0.3 : 0.5)
        eval take('value', 1)
        unlabelled = 0
        most = key_width / (room_of(cell_ems) + tick_size)
        most_decades = key_width / room_of(3.6)
        call 'ticks.gp' 'cb'
        eval put(value_label[1], label_size, text_room, page_width / 2, key_top - 2.9 * tick_size, 'center')
    }
    has_room = panel_width / x_ticks[p] > font_stretch * small_size * cell_ems && \
               panel_height / y_ticks[p] > leading(small_size)
    mark_scale = smaller(1, smaller(panel_width / x_ticks[p], panel_height / y_ticks[p]) / 10)
    plot data using 1:2:(0.5):(0.5):(has_value($3) ? clamped($3) : NaN) with boxxyerror \
            linecolor palette linewidth 0.3, \
        for [dark = 0:1] data using 1:(has_room && has_value($3) ? (is_dark($3) == dark ? $2 : NaN) : NaN):\
            (has_value($3) ? cell_text($3) : '') \
            with labels font face(small_size) textcolor rgb (dark ? 0xffffff : ink), \
        for [k = 9:10] data using ($1 + aside($3)):(column(k) + aside($3)) \
            with points pointtype (k == 9 ? 14 : 2) pointsize 1.7 * marker * mark_scale \
            linewidth 1.2 * mark_scale linecolor rgb ink
}
unset multiplot
