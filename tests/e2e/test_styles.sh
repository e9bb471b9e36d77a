#!/bin/bash
# Styles, the keys of a figure's look, and the pictures of awkward results.
# shellcheck disable=SC2016  # dollars and backquotes are meant as text
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

# spec FILTER: a small spec, changed by a jq filter.
spec() {
    jq -n '{problem: {kind: "quadratic", matrix: {generator: "poisson", side: 3}},
        methods: ["ccd", "rcd"], repeats: 3, figures: [{name: "f", width: "8cm"}]} | '"$1"
}

# shown FOLDER EXPRESSIONS: their values for each entry e of the legend, as the scripts make them.
shown() {
    (cd "$1" && gnuplot -e "formats = ''" draw.gp \
        -e "set print '-'; do for [e = 1:entries] { print $2 }")
}

looks() { shown "$1" "entry_label[e], ':', entry_colour[e], entry_dash[e], entry_marker[e]"; }
words_of() { sed 's/<[^>]*>//g' "$1" | tr -d ' \t\n'; }

test_a_style_makes_a_copy_that_later_commands_keep_up_to_date() {
    needs gnuplot jq pdfinfo
    spec . >s.json
    exits 0 "$CDLAB" run s.json --out out
    cp out/s/f/f.svg usual.svg
    echo '{"stamp": false, "width": "4in", "styles": [{"for": "rcd|gd", "label": "Random"}]}' >talk.json
    exits 0 "$CDLAB" plot out --style talk.json --style greyscale
    cmp usual.svg out/s/f/f.svg
    says 'Page size:       288' <(pdfinfo out/s/f-talk/f-talk.pdf)
    says Random out/s/f-talk/f-talk.svg
    omits repeats out/s/f-talk/f-talk.svg
    says f-talk/f-talk.pdf out/s/index.html
    grep -oE 'rgb\([0-9, ]*\)' out/s/f-greyscale/f-greyscale.svg | tr -dc '0-9,\n' >colours
    awk -F, '$1 != $2 || $2 != $3 { exit 1 } END { exit !NR }' colours || fail "it has colours"

    rm -r talk.json out/s/f-greyscale
    spec '.figures[0].x_label = "edited"' >s.json
    exits 0 "$CDLAB" plot out
    says edited out/s/f-talk/f-talk.svg
    spec '.figures[0].name = "g"' >s.json
    exits 0 "$CDLAB" plot out
    [ ! -e out/s/f-talk ] || fail "the copy outlived its figure"
}

test_a_specs_style_is_the_usual_look_and_goes_with_a_variation() {
    needs gnuplot jq
    mkdir parent
    spec '.style = "ours.json"' >parent/s.json
    echo '{"x_label": "Ours"}' >parent/ours.json
    echo '{"extends": "parent/s.json", "only": "ccd"}' >v.json
    exits 0 "$CDLAB" run v.json --out out
    says Ours out/v/f/f.svg
    echo '{"x_label": "Edited"}' >parent/ours.json
    exits 0 "$CDLAB" plot out
    says Edited out/v/f/f.svg
}

test_a_study_has_one_style_and_one_look_for_each_method() {
    needs gnuplot jq
    mkdir study
    echo '{"specs": ["a.json", "b.json"], "style": "ours.json"}' >study/experiment.json
    echo '{"stamp": false}' >study/ours.json
    spec '.methods = [{name: "sd", omega: {each: [0.3, 1.2]}}, "gd"]
        | .figures += [{name: "p", type: "profile", width: "8cm"}]' >study/a.json
    spec '.methods = ["gd", {name: "sd", omega: {each: [1.2, 1.5]}}]' >study/b.json
    exits 0 "$CDLAB" reproduce ./study --out out
    { looks out/study/a/f && looks out/study/a/p && looks out/study/b/f; } | sort -u >all
    [ "$(wc -l <all)" -eq 4 ] || fail "a method changes its look: $(cat all)"
    [ "$(awk '{ print $(NF - 1), $NF }' all | sort -u | wc -l)" -eq 4 ] || fail "two look alike"
    cp out/study/b/f/variables.gp before.gp
    exits 0 "$CDLAB" reproduce ./study/b --out out
    cmp before.gp out/study/b/f/variables.gp
    rm -r study
    exits 0 "$CDLAB" plot out
    omits repeats out/study/b/f/f.svg
}

test_variants_share_no_colour_or_marker_when_some_were_drawn_before() {
    needs gnuplot jq
    spec '.methods = [{name: "sd", omega: {each: [0.2, 0.4, 0.6, 0.8, 1, 1.2]}}] | .stop.max_steps = 9
        | .figures = [{name: "a", for: "omega=0.2|0.6|1|1.2"}, {name: "b", for: "omega=0.2|0.4|0.6|0.8"}]
        | .figures[].width = "8cm"' >s.json
    exits 0 "$CDLAB" run s.json --out out
    [ "$(shown out/s/b 'entry_colour[e]' | sort -u | wc -l)" -eq 4 ] || fail "$(looks out/s/b)"
    [ "$(shown out/s/b 'entry_marker[e]' | sort -u | wc -l)" -eq 4 ] || fail "$(looks out/s/b)"
}

test_a_styled_copy_replaces_no_figure() {
    needs gnuplot jq
    spec '.figures = [{name: "a b"}, {name: "a b-paper", x_label: "mine"}] | .figures[].width = "8cm"' >s.json
    exits 2 "$CDLAB" run s.json --out out --style paper
    says 'in the style "paper": name: figures[1] has the folder "a_b-paper" too'
    says mine out/s/a_b-paper/a_b-paper.svg
}

test_a_style_runs_nothing_and_a_bad_one_stops_the_command_early() {
    needs jq
    spec . >s.json
    local style
    for style in '{"script": "x.gp"}' '{"x_format": "%g`touch ran`"}' '{"font": "`touch ran`"}' \
        '{"palette": ["`touch ran`"]}' '{"latex": {"CCD": "\\input{x}"}}' '{"widht": "two"}' '[]'; do
        echo "$style" >bad.json
        exits 2 "$CDLAB" run s.json --out out --style bad.json --allow-commands
        says bad.json
    done
    exits 2 "$CDLAB" run s.json --out out --style absent
    says 'paper, slides and greyscale'
    spec '.style = "bad.json"' >s.json
    exits 2 "$CDLAB" check s.json
    says 'a style must be an object'
    [ ! -e out ] || fail "something was run"
}

test_the_keys_of_a_look() {
    needs gnuplot jq
    spec '.figures[0] += {panels: [{title: "One"}, {title: "Two", for: "ccd"}], grid: [1, 2],
        panel_letters: true, shared_axes: "y", x_ticks: [3, 7], x_format: "%.1f p",
        palette: ["#010203", "#040506"], legend_order: ["rate", "rcd"], caption: "Mine & $x^2$",
        error_bars: true, lines: [{y: "1 / passes", for: "ccd", label: "rate", colour: "#070809", anchor: 2}]}' >s.json
    exits 0 "$CDLAB" run s.json --out out
    words_of out/s/f/f.svg >output
    says '(b)Two'
    says '3.0p7.0p'
    says 'rateRCDCCD'
    says '\caption{Mine \& $x^{2}$}' out/s/f/f.tex
    [ "$(shown out/s/f 'entry_colour[e]' | xargs printf '%06x')" = 010203040506070809 ] || fail colours
    [ "$(shown out/s/f 'y_low[1] == y_low[2]' | sort -u)" = 1 ] || fail "y is not shared"
    omits 'fill-opacity' out/s/f/f.svg
}

test_a_misspelt_name_in_the_order_of_the_legend_is_warned_of() {
    needs jq
    spec '.figures[0] += {legend_order: ["rate", "RCD", "ccd"], lines: [{y: "1", label: "rate"}]}' >s.json
    exits 0 "$CDLAB" check s.json
    omits legend_order
    spec '.figures[0].legend_order = ["rdc", "CCD, k = 1"]' >s.json
    exits 0 "$CDLAB" check s.json
    says 'figures[0].legend_order: "rdc" matches nothing; did you mean "rcd"?'
    says 'figures[0].legend_order: unknown label "CCD, k = 1"'
}

test_boxes_and_heat_maps_keep_text_as_text_and_mark_what_failed() {
    needs gnuplot jq
    spec '.problem.matrix.side = {each: [2, 3]}
        | .methods = [{name: "sd", label: "a_`touch ran`'\''", omega: {each: [1, 9]}}]
        | .figures = [{name: "box", type: "box"}, {name: "points", type: "points", x: "side", y: "passes"},
            {name: "map", type: "heatmap", x: "side", y: "omega", value_label: "@b^`touch ran`"}]
        | .figures[].width = "16cm" | .figures[2].latex = true' >s.json
    exits 0 "$CDLAB" run s.json --out out
    [ -z "$(find . -name ran)" ] || fail "a backquote was run"
    local name
    for name in box points map; do
        words_of out/s/$name/$name.svg >output
        says 'a_`touchran`'
        says diverged
    done
    says '@b^`touchran`'
    omits '{fontsize' out/s/map/map-latex.tex
    omits '}fontsize' out/s/map/map-latex.tex
}

test_a_tuned_method_is_one_curve_and_a_shared_label_is_two() {
    needs gnuplot jq
    jq -n '{problem: {kind: "elastic-net", ridge: {each: [0.1, 0.01, 1]},
            data: {generator: "correlated", rows: 30, columns: 8, rho: 0.5, support_share: 0.5}},
        methods: [{name: "cbcgd", label: "Ours", block: {each: [1, 8]}},
                  {name: "gd", label: "Ours"}, {name: "fista", label: "Ours"},
                  {name: "sd", best: true, omega: {each: [1, 1.5]}}],
        repeats: 3, stop: {below: 1e-6}, figures: [{name: "p", type: "profile", width: "8cm"}],
        tables: [{name: "t"}]}' >s.json
    exits 0 "$CDLAB" run s.json --out out
    says 'omega = 1 (best' out/s/t.csv
    says 'omega = 1.5 (best' out/s/t.csv
    says 'Ours, block = 8' out/s/t.csv
    says 'Ours (2)' out/s/t.csv
    local ours='Ours, method ='
    [ "$(shown out/s/p 'entry_label[e]' | sort | paste -sd ';')" = \
        "$ours cbcgd, block = 1;$ours cbcgd, block = 8;$ours fista;$ours gd;SD (best of 2)" ] || fail "$(looks out/s/p)"
}

test_awkward_labels_are_drawn_and_can_be_edited_by_hand() {
    needs gnuplot jq
    spec '.methods = [{name: "ccd", label: "Old name"}, {name: "rcd", label: "x[i[j]]>0"}]
        | .figures[0] += {x_label: ("word " * 400), y_label: ("word " * 400)}' >s.json
    exits 0 "$CDLAB" run s.json --out out
    cd out/s/f
    says 'x[i[j]]' f.svg
    omits ']]>0' f.svg
    LC_ALL=C awk 'length > 1000 { exit 1 }' ./*.gp || fail "gnuplot 6.0 would cut a line"
    sed 's/Old name/New name/g' variables.gp >edited && mv edited variables.gp
    gnuplot -e "formats = 'svg'" draw.gp
    says 'New name' f.svg
}

test_ticks_keep_their_distance_on_a_short_log_axis() {
    needs gnuplot jq
    spec '.figures[0] += {x_scale: "log", x_range: [38, 170], width: "6cm"}' >s.json
    exits 0 "$CDLAB" run s.json --out out
    says '>100<' out/s/f/f.svg
    omits '>140<' out/s/f/f.svg
}

test_a_flat_log_axis_has_two_ticks() {
    needs gnuplot jq
    spec '.figures[0] += {y_range: [2e-6, 0.5], height: "1in", legend: "none", stamp: false, font_size: 14,
        y_format: "%g y"}' >s.json
    exits 0 "$CDLAB" run s.json --out out
    [ "$(grep -c ' y<' out/s/f/f.svg)" -ge 2 ] || fail "one tick gives no scale"
}

test_energy_is_not_drawn_from_an_orthogonal_start() {
    needs gnuplot jq
    spec '.problem = {kind: "eigen", matrix: {generator: "hubbard", lattice: [3, 3], up: 3, down: 3, u: 8}}
        | .methods = ["gcd-grad-ls"] | .stop.max_steps = 50 | .figures[0].y = "energy"' >s.json
    exits 0 "$CDLAB" run s.json --out out
    says 'energy is not defined here' out/s/f/f.svg
}

run_tests
