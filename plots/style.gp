# The look of every figure, unless its spec says otherwise. Lengths are in points (1/72 inch) at
# print size. The style of each method is in methods.gp. After an edit, run `cdlab plot`.

array paper_width[2] = [228., 467.]  # of one column of LaTeX's twocolumn article, and of two
tallest = 480.                       # which leaves room on its page for a caption
panel_shape = 0.72                   # height over width,
tallest_panel = 190.                 # up to this height,
array flattest_panel[3] = [110., 90., 74.]  # and down to this in one, two and more rows
png_dpi = 170

typeface = 'sans-serif'
text_size = 8.   # labels and titles
tick_size = 7.   # ticks and the legend
small_size = 6.  # the stamp

curve_width = 1.0
guide_width = 0.85
run_width = 0.4  # when every run is drawn
axis_width = 0.5
marker_size = 3.6
band_opacity = 0.18

bar_width = 0.6   # of error bars and whiskers
box_width = 0.56  # as a share of the distance between two boxes
lightest_grey = 0.8  # with "palette": "greyscale", as a share of white

# In an overlay, theirs are thin and dark, and ours are wide and pale. Our bands are bars there,
# since several wide ones would hide each other.
published_width = 0.7
underlay_width = 1.9
underlay_paleness = 0.55

ink = 0x000000
faint_ink = 0x606060
grid_ink = 0xe4e4e4
warning_ink = 0xb02000

# Dash patterns, as lengths of line and gap. The last six are for guides, such as bounds.
array dash_pattern[11] = ['solid', '5,2', '2,1.5', '6,1.5,1.5,1.5', '9,2', \
                         '2,3', '6,4', '9,3,2,3,2,3', '2,6', '14,4', '5,2,5,7']
dash_names = 'solid dashed dotted dash-dot long-dash'
method_dashes = 5
guide_dashes = 6
