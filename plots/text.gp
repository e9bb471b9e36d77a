# Wrapping and setting text. Gnuplot cannot measure it, so variables.gp lists the words of each text
# with where they would start and end, in ems, on one long line.

larger(a, b) = a > b ? a : b
smaller(a, b) = a < b ? a : b
leading(size) = 1.3 * size
face(size) = sprintf('%s,%g', typeface, size)
sized(code, size) = sprintf('\fontsize{%g}{%g}\selectfont ', size, leading(size)) . code

# A text that was edited by hand is not listed. It has the index 0, and is set on one line.
text_index(text) = int(sum [i_ = 1:|plain_text|] (plain_text[i_] eq text ? i_ : 0))
last_word(t) = first_word[t + 1] - 1
ems_of(t) = word_end[last_word(t)] - word_start[first_word[t]]
width_of(text, size) = text eq '' ? 0 : \
    size * (text_index(text) ? ems_of(text_index(text)) : 0.65 * strlen(text))

# Lines hold as many words as fit. The type shrinks if one word is wider than the room.
fitted(t, size, room) = smaller(size, room / widest_word[t])
line_end(t, w, ems) = \
    w + int(sum [i_ = w + 1:last_word(t)] (word_end[i_] - word_start[w] <= ems + 1e-6))
# A sum stands for a loop, since gnuplot's stack is too small to recurse over a long text.
count_lines(t, ems) = (last_ = 0, int(sum [w_ = first_word[t]:last_word(t)] \
    (w_ > last_ ? (last_ = line_end(t, w_, ems), 1) : 0)))
lines_of(t, size, room) = t ? count_lines(t, room / fitted(t, size, room)) : 1
height_of(text, size, room) = text eq '' ? 0 : leading(size) * lines_of(text_index(text), size, room)

word_at(w, first) = (w > first && word_start[w] > word_end[w - 1] ? ' ' : '') . \
    (latex ? word_latex[w] : word_text[w])
line_of(first, last) = \
    (line_ = '', sum [i_ = first:last] (line_ = line_ . word_at(i_, first), 0), line_)
# XML forbids ]]> in text, and gnuplot does not escape it. A space of no width goes before the >.
for_xml(code) = (xml_ = '', sum [i_ = 1:strlen(code)] \
    (xml_ = xml_ . (code[i_:i_] eq '>' ? "\342\200\213" : '') . code[i_:i_], 0), xml_)
in_type(code, size) = latex ? sized(code, size) : \
    format eq 'svg' && strstrt(code, ']]>') ? for_xml(code) : code

# `eval put(text, size, room, x, y, how)` sets a label for each line, since terminals disagree on
# the leading within one. `how` is 'left' or 'center' and more of gnuplot's options, and (x, y) is
# at the top of the first line. The commands name the text and never hold it, so it cannot run.
is_turned(how) = strstrt(how, 'rotate') > 0
label_at(source, size, x, y, down, how) = \
    sprintf('set label in_type(%s, %g) at screen %.5f, %.5f font face(%g) %s;', source, size, \
            across(x + is_turned(how) * down), up(y - !is_turned(how) * down), size, how)
put_lines(t, size, room, x, y, how) = (last_ = 0, down_ = -leading(size) / 2, labels_ = '', \
    sum [w_ = first_word[t]:last_word(t)] (w_ <= last_ ? 0 : \
        (last_ = line_end(t, w_, room / fitted(t, size, room)), down_ = down_ + leading(size), \
         labels_ = labels_ . label_at(sprintf('line_of(%d, %d)', w_, last_), \
                                      fitted(t, size, room), x, y, down_, how), 0)), labels_)
# LaTeX that the spec gives has no known words, so LaTeX breaks its lines.
boxed(code, room, how) = sprintf('\raisebox{-0.5ex}{\smash{\parbox[t]{%gbp}{%s ', room, \
    strstrt(how, 'center') ? '\centering' : '\raggedright') . code . '}}}'
put_whole(text, size, x, y, how) = \
    (whole_ = text, label_at('whole_', size, x, y, leading(size) / 2, how . ' noenhanced'))
put_listed(t, size, room, x, y, how) = latex && latex_text[t] ne '' ? \
    put_whole(lines_of(t, size, room) > 1 ? boxed(latex_text[t], room, how) : latex_text[t], \
              size, x, y, how) : \
    put_lines(t, size, room, x, y, how . (has_formula[t] && !latex ? ' enhanced' : ' noenhanced'))
put(text, size, room, x, y, how) = text eq '' ? '' : text_index(text) ? \
    put_listed(text_index(text), size, room, x, y, how) : put_whole(text, size, x, y, how)
