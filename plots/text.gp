# Measuring, wrapping and typesetting text. Gnuplot cannot measure it, so widths are estimates.

larger(a, b) = a > b ? a : b
smaller(a, b) = a < b ? a : b

letter_width(c) = strstrt(' .,:;()-iljtfrI', c) ? 0.36 : strstrt('mwMW=+<>%@', c) ? 0.92 : \
                  strstrt('ABCDGHKNOQRUVXZ', c) ? 0.73 : 0.63
width_of(text, size) = size * (sum [i_ = 1:strlen(text)] letter_width(text[i_:i_]))

# Lines of at most n characters, broken after a comma or else at a space, if one is near the end.
last_of(text, mark, at, least) = at < least ? 0 : \
    text[at - strlen(mark) + 1:at] eq mark ? at : last_of(text, mark, at - 1, least)
either(a, b) = a ? a : b
break_at(text, n) = either(last_of(text, ', ', n + 1, larger(n / 2, n - 15)), \
                           either(last_of(text, ' ', n + 1, larger(2, n - 30)), n))
broken(text, n, at) = text[1:at] . "\n" . in_lines(text[at + 1:], n)
in_lines(text, n) = strlen(text) <= n ? text : broken(text, n, break_at(text, n))
wrapped(text, size, room) = width_of(text, size) <= room ? text : \
    in_lines(text, larger(4, int(0.96 * strlen(text) * room / width_of(text, size))))
lines_in(text) = strstrt(text, "\n") ? 1 + lines_in(text[strstrt(text, "\n") + 1:]) : text ne ''
leading(size) = 1.25 * size
height_of(text, size, room) = leading(size) * lines_in(wrapped(text, size, room))

# With `latex` set, LaTeX sets the text and breaks the lines.
text_index(text) = sum [i_ = 1:|plain_text|] (plain_text[i_] eq text ? i_ : 0)
in_latex(text) = text_index(text) ? latex_text[text_index(text)] : text
sized(code, size) = sprintf('\fontsize{%g}{%g}\selectfont ', size, leading(size)) . code
boxed(code, room, align) = sprintf('\smash{\parbox[t]{%gbp}{%s ', room, align) . code . '}}'
shown(text, size, room, align) = !latex ? wrapped(text, size, room) : \
    sized(width_of(text, size) <= room ? in_latex(text) : \
          '\raisebox{-0.5ex}{' . boxed(in_latex(text), room, align) . '}', size)
centred(text, size, room) = shown(text, size, room, '\centering')
flush_left(text, size, room) = shown(text, size, room, '\raggedright')
face(size) = sprintf('%s,%g', typeface, size)

# The markup for an axis label in style.gp's table, unless the spec has its own LaTeX; else ''.
symbol_row(text) = sum [i_ = 1:|$symbols|] (word($symbols[i_], 1) eq text ? i_ : 0)
as_symbol(text) = !symbol_row(text) ? '' : !latex ? word($symbols[symbol_row(text)], 2) : \
    latex_given[text_index(text)] ? '' : sized(word($symbols[symbol_row(text)], 3), label_size)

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

# About how wide the ticks of an axis are, in ems and in points.
in_decades(logarithmic, low, high) = logarithmic && high >= 20 * low
leading_place(low, high) = exponent(larger(abs(low), abs(high)))
last_place(low, high) = exponent(round_step((high - low) / 7.))
plain_ems(first, last) = 0.64 * (1 + larger(first, 0) + larger(-last, 0)) + 0.3 * (last < 0)
scientific_ems(first, last) = \
    3.4 + 0.64 * (first - last) + 0.7 * (first < 0) + 0.5 * (abs(first) > 9)
ems(plain, first, last) = plain ? plain_ems(first, last) : scientific_ems(first, last)
tick_room(logarithmic, low, high) = tick_size * (in_decades(logarithmic, low, high) ? 3.1 : \
    0.8 * (low < 0) + ems(is_plain(low, high), leading_place(low, high), last_place(low, high)))
