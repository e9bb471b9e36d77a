# Draws this figure in every format. In the figure's folder:
#
#     gnuplot draw.gp
#     gnuplot -e "no_stamp = 1; formats = 'pdf latex'" draw.gp

if (GPVAL_VERSION < 5.2) { exit error 'these scripts use arrays, which came with gnuplot 5.2' }
if (!strstrt(GPVAL_TERMINALS, 'pdfcairo')) { exit error 'this gnuplot was built without cairo' }

set encoding utf8
load 'variables.gp'
load 'style.gp'
load 'methods.gp'
load 'text.gp'
if (exists('no_stamp')) { stamp = 0 }
if (!exists('formats')) {
    formats = 'pdf svg png' . (other_width ? ' other' : '') . (given_latex ? ' latex' : '')
}
if (given_font ne '') { typeface = given_font }
wanted_weight = given_line_width > 0 ? given_line_width / curve_width : 1.
warning_ink = grey(warning_ink, 0.)
array style_size[3] = [text_size, tick_size, small_size]
wanted_scale = given_font_size > 0 ? given_font_size / text_size : 1.

load 'axes.gp'

laid_out = 0
do for [format in formats] {
    reset
    latex = format eq 'latex'
    paper_columns = format eq 'other' ? 3 - own_width : own_width
    if (laid_out != paper_columns) { load 'layout.gp'; laid_out = paper_columns }

    # Each terminal is scaled so that font sizes, line widths, dashes and markers are in points.
    marker_unit = 1 / 6.
    if (format eq 'pdf' || format eq 'other') {
        set terminal pdfcairo size (page_width + 0.01) / 72, (page_height + 0.01) / 72 \
            font face(tick_size) fontscale 0.75 linewidth 2 dashlength 2
        ending = format eq 'pdf' ? '' : word('-one-column -two-column', paper_columns)
        set output name . ending . '.pdf'
    }
    if (latex) {
        set terminal cairolatex pdf colortext \
            size (page_width + 0.01) / 72, (page_height + 0.01) / 72 \
            font face(tick_size) linewidth 4 dashlength 2
        set output name . '-latex.tex'
    }
    if (format eq 'png') {
        zoom = png_dpi / 72.
        set terminal pngcairo size int(zoom * page_width), int(zoom * page_height) \
            font face(tick_size) fontscale 0.75 * zoom linewidth zoom dashlength 2
        marker_unit = zoom / 6
        set output name . '.png'
    }
    if (format eq 'svg') {
        zoom = 96 / 72.  # an inch is 96 of SVG's pixels
        set terminal svg size int(zoom * page_width), int(zoom * page_height) \
            background '#ffffff' font face(tick_size) fontscale zoom linewidth zoom dashlength 1
        marker_unit = zoom / 5.4
        set output name . '.svg'
    }

    load 'page.gp'
    load 'figure.gp'
    unset multiplot
    unset output
}
