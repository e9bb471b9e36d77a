# One colour, dash and marker for each method, in every figure. Add a row for a method of your own;
# without one it gets a style from its name. A spec's `styles` take precedence.

# Okabe and Ito's colours, and some of Paul Tol's: distinct with any colour vision.
colour_names = 'black blue red green orange purple sky indigo wine olive'
array palette[10] = [0x000000, 0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, \
                     0xcc79a7, 0x56b4e9, 0x332288, 0x882255, 0x999933]
marker_names = 'circle square triangle diamond wedge ring box delta lozenge nabla plus star'
array marker_type[12] = [7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 1, 3]

# name  colour  dash (1 to 5; see style.gp)  marker
$methods << END
pm              black   1 square
cpm             orange  2 triangle
si-gsl          olive   3 plus
grad-vecls      purple  4 diamond
gcd-grad-ls     red     1 circle
gcd-ls-ls       green   5 wedge
scd-grad-ls     blue    1 ring
scd-grad-vecls  sky     2 box
scd-grad-grad   wine    3 delta
scd-ls-ls       indigo  4 lozenge
scpm            olive   5 nabla
cd-cyc-grad     indigo  3 star
scd-cyc-grad    olive   2 plus
cd-cyc-ls       wine    5 nabla
scd-uni-grad    green   3 box
scd-uni-ls      sky     4 plus
cdfci           red     3 delta
lanczos         black   3 star
plain-lanczos   black   2 plus
lobpcg          wine    1 diamond
ccd             blue    1 circle
rcd             red     2 square
sd              olive   4 plus
ssd             orange  5 triangle
scond           purple  3 diamond
sscd            green   1 wedge
msd             olive   2 box
msscd           indigo  5 nabla
iscond          wine    3 lozenge
issd            sky     5 delta
gcd             black   3 diamond
arcd            blue    2 box
ascd            green   4 triangle
agcd            red     1 ring
cbcgd           indigo  1 square
rbcgd           purple  2 circle
pbcgd           green   4 delta
cbcm            sky     1 wedge
pbcm            sky     3 lozenge
gd              black   1 plus
gdbt            orange  3 diamond
working-set     wine    1 triangle
newton-cg       purple  1 star
cd              purple  5 diamond
fista           green   2 star
cg              wine    2 ring
rpcd            green   3 circle
sdca            orange  1 square
kaczmarz        sky     2 triangle
checked-eigen   olive   1 star
END

# Variants of a method (other values of t, k, ...) take the next markers and dashes, and are
# darker and lighter in turn. More than three that are most of the first figure to draw them
# keep its dash and run through this ramp (viridis) instead. So do the values of a heat map.
array shade[6] = [0, -0.45, 0.25, -0.65, 0.55, 0.12]
array ramp[6] = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xe0c020]

# ---- From the tables to the legend's entries ----------------------------------------------------

place_of(item, list) = int(sum [i_ = 1:words(list)] (word(list, i_) eq item ? i_ : 0))
channel(rgb, shift) = (rgb >> shift) & 255
blend(a, b, t, shift) = int((1 - t) * channel(a, shift) + t * channel(b, shift)) << shift
mix(a, b, t) = blend(a, b, t, 16) + blend(a, b, t, 8) + blend(a, b, t, 0)
shaded(rgb, t) = mix(rgb, t < 0 && lightness(rgb) > 0.3 ? 0 : 0xffffff, abs(t))
along_ramp(t) = mix(ramp[int(t) + 1], ramp[int(t) + 1 + (t > int(t))], t - int(t))

lightness(rgb) = (0.3 * channel(rgb, 16) + 0.59 * channel(rgb, 8) + 0.11 * channel(rgb, 0)) / 255
grey(rgb, lightest) = given_palette eq 'greyscale' ? mix(0, 0xffffff, lightest * lightness(rgb)) : rgb

# The table as one text, since gnuplot 5.2 cannot index its lines.
table = ''
stats $methods using (table = table . ' ;' . strcol(1) . ' ' . strcol(2) . ' ' . strcol(3) . ' ' . \
                      strcol(4), 0) nooutput
row_start(name) = strstrt(table, ';' . name . ' ')
row_of_method(name) = table[row_start(name) + 1:]
is_listed(name) = words(name) == 1 && row_start(name)
next_of(k, count) = k % count + 1

# The looks are those of the whole study so far, and each depends only on those before it, so a
# method looks the same in every figure. No two share both dash and marker, while there are pairs
# left, so they differ in greyscale too. Variants, which are alike in colour, share no marker.
array look_hue[looks + 1]
array look_colour[looks + 1]
array look_dash[looks + 1]
array look_marker[looks + 1]
array hue_owner[|palette|]  # the first look that has it
do for [h = 1:|palette|] { hue_owner[h] = 0 }
pairs = ''
pair(d, m) = sprintf('(%d %d)', d, m)
is_variants(l, m) = int(sum [o_ = 1:l - 1] (look_method[o_] eq look_method[l] && look_marker[o_] == m))
do for [l = 1:looks] {
    method = look_method[l]
    row = row_of_method(method)
    variant = 0
    h = is_listed(method) ? place_of(word(row, 2), colour_names) : look_hash[l] % |palette| + 1
    do for [o = 1:l - 1] { if (look_method[o] eq method) { variant = variant + 1; h = look_hue[o] } }
    # Only listed methods share a colour, as the table says, while another is free.
    do for [try = 1:|palette|] {
        if (variant || !hue_owner[h]) { break }
        if (try == 1 && is_listed(method) && is_listed(look_method[hue_owner[h]])) { break }
        h = next_of(h, |palette|)
    }
    look_hue[l] = h
    if (!hue_owner[h]) { hue_owner[h] = l }

    dash = is_listed(method) ? int(word(row, 3)) : look_hash[l] / 100 % method_dashes + 1
    if (look_ramp[l] < 0) {
        look_colour[l] = shaded(palette[h], shade[variant % |shade| + 1])
        dash = (dash - 1 + variant) % method_dashes + 1
    } else {
        look_colour[l] = along_ramp((|ramp| - 1.) * look_ramp[l])
    }
    marker = is_listed(method) ? place_of(word(row, 4), marker_names) : look_hash[l] / 1000
    marker = (marker + |marker_type| - 1 + variant) % |marker_type| + 1
    if ((l - 1) % (|marker_type| * method_dashes) == 0) { pairs = '' }
    do for [try = 1:|marker_type| * method_dashes] {
        is_free = !strstrt(pairs, pair(dash, marker))
        must_share = variant >= |marker_type| || try > |marker_type|
        if (is_free && (must_share || !is_variants(l, marker))) { break }
        marker = next_of(marker, |marker_type|)
        if (try % |marker_type| == 0) { dash = next_of(dash, method_dashes) }
    }
    pairs = pairs . pair(dash, marker)
    look_dash[l] = dash
    look_marker[l] = marker
}

# A guide has no marker, and takes the colour of its method if it always has the same one.
is_guide(e) = entry_method[e] eq ''
array entry_colour[entries + 1]
array entry_dash[entries + 1]
array entry_marker[entries + 1]  # 0: none
guides = 0
do for [e = 1:entries] {
    l = entry_look[e]
    colour = l ? look_colour[l] : ink
    h = place_of(styled_colour[e], colour_names)
    if (styled_colour[e] ne '') { colour = h ? palette[h] : int(styled_colour[e]) }
    entry_colour[e] = entry_owner[e] && styled_colour[e] eq '' ? entry_colour[entry_owner[e]] : \
                      grey(colour, lightest_grey)
    # The first dash of guides is too like a method's dots.
    if (entry_owner[e] && !guides) { guides = entry_dash[entry_owner[e]] == place_of('dotted', dash_names) }
    entry_dash[e] = styled_dash[e] ne '' ? place_of(styled_dash[e], dash_names) : \
                    l ? look_dash[l] : method_dashes + guides % guide_dashes + 1
    marker = styled_marker[e] ne '' ? place_of(styled_marker[e], marker_names) : l ? look_marker[l] : 0
    entry_marker[e] = marker ? marker_type[marker] : 0
    guides = guides + is_guide(e)
}

# Where the spec's `styles`, or a lack of lines, have made two entries alike, one gives way.
joined = !of_agreement && given_type ne 'box' && !(given_type eq 'points' && given_centre eq 'each')
are_alike(a, b) = entry_marker[a] == entry_marker[b] && \
    (joined ? entry_dash[a] == entry_dash[b] : of_agreement || entry_colour[a] == entry_colour[b])
gives_way(e) = int(sum [o_ = 1:entries] ((o_ < e || styled_marker[o_] ne '') && are_alike(e, o_)))
do for [e = 1:entries] {
    if (is_guide(e) || styled_marker[e] ne '') { continue }
    marker = look_marker[entry_look[e]]
    do for [try = 1:|marker_type|] {
        if (!gives_way(e)) { break }
        marker = next_of(marker, |marker_type|)
        entry_marker[e] = marker_type[marker]
    }
}
