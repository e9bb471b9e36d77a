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
sd              black   4 plus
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
cd              blue    4 diamond
fista           green   2 star
cg              wine    2 ring
checked-eigen   olive   1 star
END

# Variants of a method (other values of t, k, ...) take the next markers and are darker and lighter
# in turn; every third moves to the next dash. When a figure has only one method, in more than three
# variants, they keep its dash and run through this ramp (viridis) instead.
array shade[6] = [0, -0.45, 0.4, -0.7, 0.6, 0.2]
array ramp[6] = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xe0c020]

# ---- From the tables to the legend's entries ----------------------------------------------------

place_of(item, list) = int(sum [i_ = 1:words(list)] (word(list, i_) eq item ? i_ : 0))
channel(rgb, shift) = (rgb >> shift) & 255
blend(a, b, t, shift) = int((1 - t) * channel(a, shift) + t * channel(b, shift)) << shift
mix(a, b, t) = blend(a, b, t, 16) + blend(a, b, t, 8) + blend(a, b, t, 0)
shaded(rgb, t) = rgb == 0 ? mix(0, 0xffffff, abs(t)) : mix(rgb, t < 0 ? 0 : 0xffffff, abs(t))
along_ramp(t) = mix(ramp[int(t) + 1], ramp[int(t) + 1 + (t > int(t))], t - int(t))

# The table as one text, since gnuplot 5.2 cannot index its lines.
table = ''
stats $methods using (table = table . ' ;' . strcol(1) . ' ' . strcol(2) . ' ' . strcol(3) . ' ' . \
                      strcol(4), 0) nooutput
row_start(name) = strstrt(table, ';' . name . ' ')
row_of_method(name) = table[row_start(name) + 1:]
is_listed(e) = words(entry_method[e]) == 1 && row_start(entry_method[e])

array entry_colour[entries + 1]
array entry_dash[entries + 1]
array entry_marker[entries + 1]  # 0: none
array hue[entries + 1]           # its place in the palette
method_entries = sum [e = 1:entries] (entry_method[e] ne '')
do for [e = 1:entries] {
    hue[e] = is_listed(e) ? place_of(word(row_of_method(entry_method[e]), 2), colour_names) : 0
}
hue_is_taken(h, e) = \
    int(sum [o_ = 1:entries] (hue[o_] == h && entry_method[o_] ne entry_method[e]))
marker_is_taken(m, e) = int(sum [o_ = 1:e - 1] \
    (entry_marker[o_] == marker_type[m] && (!joined || entry_dash[o_] == entry_dash[e])))

do for [e = 1:entries] {
    variants = int(sum [o = 1:entries] (entry_method[o] eq entry_method[e]))
    variant = int(sum [o = 1:e - 1] (entry_method[o] eq entry_method[e]))

    if (entry_method[e] ne '') {
        row = row_of_method(entry_method[e])
        dash = is_listed(e) ? int(word(row, 3)) : entry_hash[e] / 100 % method_dashes + 1
        marker = is_listed(e) ? place_of(word(row, 4), marker_names) : entry_hash[e] / 1000
        if (!hue[e]) {
            h = entry_hash[e] % |palette| + 1
            do for [try = 1:|palette|] { if (hue_is_taken(h, e)) { h = h % |palette| + 1 } }
            hue[e] = h
        }
        entry_colour[e] = shaded(palette[hue[e]], shade[variant % |shade| + 1])
        entry_dash[e] = (dash - 1 + variant / 3) % method_dashes + 1
        if (variants > 3 && variants == method_entries) {
            entry_colour[e] = along_ramp((|ramp| - 1.) * variant / (variants - 1))
            entry_dash[e] = dash
        }
        if (given_dash[e] ne '') { entry_dash[e] = place_of(given_dash[e], dash_names) }

        # No two entries share both dash and marker, so they differ in greyscale too.
        marker = (marker + |marker_type| - 1 + variant) % |marker_type| + 1
        do for [try = 1:|marker_type| * method_dashes] {
            if (!marker_is_taken(marker, e)) { break }
            marker = marker % |marker_type| + 1
            if (try % |marker_type| == 0) { entry_dash[e] = entry_dash[e] % method_dashes + 1 }
        }
        if (given_marker[e] ne '') { marker = place_of(given_marker[e], marker_names) }
        entry_marker[e] = marker ? marker_type[marker] : 0
        if (given_colour[e] ne '') {
            h = place_of(given_colour[e], colour_names)
            entry_colour[e] = h ? palette[h] : int(given_colour[e])
        }
    } else {
        # A guide has no marker, and takes the colour of its method if it always has the same one.
        owner = 0
        do for [c = 1:curves] {
            if (curve_entry[c] == e) {
                owner = owner == 0 || owner == curve_owner[c] ? curve_owner[c] : e
            }
        }
        entry_colour[e] = owner < e ? entry_colour[owner] : ink
        entry_dash[e] = method_dashes + variant % guide_dashes + 1
        entry_marker[e] = 0
    }
}
