# The numbers and names along the axes, and the room that they take.

# Numbers for ticks: 0.25, 4000, 2×10^6, 10^-8.
exponent(v) = floor(log10(abs(v)) + 1e-9)
as_tick(code) = latex ? sized('$' . code . '$', tick_size) : code
minus(v) = v >= 0 ? '' : latex ? '-' : '−'
power(k) = sprintf('10^{%s%d}', minus(k), abs(k))
factor(m) = abs(m - 1) < 1e-9 ? '' : sprintf('%.10g', m) . (latex ? '{\times}' : '×')
scientific(v) = minus(v) . factor(abs(v) / 10.**exponent(v)) . power(exponent(v))
is_plain(low, high) = larger(abs(low), abs(high)) < 1e5 && larger(abs(low), abs(high)) > 2e-3
number(v, plain) = v == 0 ? '0' : plain ? minus(v) . sprintf('%.10g', abs(v)) : scientific(v)
round_step(s) = 10.**exponent(s) * (s <= 10.**exponent(s) ? 1 : s <= 2 * 10.**exponent(s) ? 2 : \
                                    s <= 5 * 10.**exponent(s) ? 5 : 10)

# About how wide the ticks of an axis are, in ems.
in_decades(logarithmic, low, high) = logarithmic && high >= 20 * low && \
    floor(log10(high) + 1e-9) > ceil(log10(low) - 1e-9)
leading_place(low, high) = exponent(larger(abs(low), abs(high)))
last_place(logarithmic, low, high) = \
    logarithmic && high >= 6 * low ? exponent(low) : exponent(round_step((high - low) / 7.))
plain_ems(first, last) = 0.64 * (1 + larger(first, 0) + larger(-last, 0)) + 0.32 * (last < 0)
power_ems(k) = 1.28 + 0.51 * strlen(sprintf('%d', abs(k))) + 0.67 * (k < 0)
scientific_ems(first, last) = 1.48 + 0.64 * (first - last) + 0.32 * (first > last) + power_ems(first)
ems(plain, first, last) = plain ? plain_ems(first, last) : scientific_ems(first, last)
round_ems(logarithmic, low, high) = in_decades(logarithmic, low, high) ? \
    larger(power_ems(ceil(log10(low))), power_ems(floor(log10(high)))) : 0.84 * (low < 0) + \
    ems(is_plain(low, high), leading_place(low, high), last_place(logarithmic, low, high))
to_digits(v, n) = v == 0 ? 0 : floor(v / 10.**(exponent(v) + 1 - n) + 0.5) * 10.**(exponent(v) + 1 - n)
formatted_ems(how, v) = 0.64 * strlen(sprintf(how, to_digits(v, 2)))
room_of(ems) = font_stretch * tick_size * ems

# `eval take('x', p)` sets `low`, `high` and so on from that axis of panel p. Its own ticks are the
# spec's numbers, the names of its places if it is nominal, or the ends that stand for 0 and infinity.
take(axis, p) = (code_ = '', sum [k_ = 1:7] (code_ = code_ . sprintf('%s = %s_%s[%d];', \
    word('logarithmic low high tick_format nominal first_tick own_ticks', k_), axis, \
    word('log low high format nominal first_tick ticks', k_), p), 0), code_)
has_plain_ticks(low, high) = is_plain(low, high) && (!logarithmic || low > 1e-4)
longest_word(text) = text_index(text) ? widest_word[text_index(text)] : 0.65 * strlen(text)

array x_ems[panels]
array y_ems[panels]
do for [p = 1:panels] for [axis in 'x y'] {
    eval take(axis, p)
    widest = nominal ? 1.6 : tick_format eq '' ? round_ems(logarithmic, low, high) : \
             larger(formatted_ems(tick_format, low), formatted_ems(tick_format, high)) + 0.32
    do for [t = first_tick:first_tick + own_ticks - 1] {
        if (nominal) { widest = larger(widest, longest_word(tick_label[t])) }
        if (tick_label[t] eq '' && tick_format eq '') {
            widest = larger(widest, has_plain_ticks(low, high) ? \
                                    0.64 * strlen(sprintf('%.10g', tick_at[t])) : 4.5)
        }
    }
    if (axis eq 'x') { x_ems[p] = widest } else { y_ems[p] = widest }
}

# Of names that are too many for their axis, every few are shown. Boxes then rely on the legend.
most_squeezed = given_type eq 'box' ? 1.3 : 0.95
x_stride(p) = ceil((room_of(x_ems[p]) + 2) * x_ticks[p] / panel_width / most_squeezed)
x_name_room(p) = x_stride(p) * panel_width / x_ticks[p] - 2
shows_x_names(p) = x_nominal[p] && (given_type ne 'box' || x_stride(p) == 1)
x_names_height(p) = (height_ = 0, sum [k_ = x_first_tick[p]:x_first_tick[p] + x_ticks[p] - 1] \
    (height_ = larger(height_, height_of(tick_label[k_], tick_size, x_name_room(p))), 0), height_)
