#!/usr/bin/env bash
# The pages in a real browser: at three widths, in the dark and in print.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/e2e/browser.sh
. "$ROOT/tests/e2e/browser.sh"

# Each page is in a frame of each width, since a window cannot be as narrow as a phone.
survey='
    for (const frame of document.querySelectorAll("iframe")) {
        const page = frame.contentDocument, width = frame.width, name = frame.title + " at " + width;
        const all = selector => [...page.querySelectorAll(selector)];
        if (frame.src.includes("#")) {
            const shown = page.querySelector(":target").checkVisibility();
            say(shown ? "unfolded" : "fault: " + name + " hides its target");
            continue;
        }
        const ids = all("[id]").map(element => element.id);
        if (new Set(ids).size < ids.length) say("fault: " + name + " has an address twice");
        if (all("figure:not([id]), .claims tbody tr:not([id])").length)
            say("fault: " + name + " lacks an address");
        for (const fold of all("details")) fold.open = true;
        if (page.documentElement.scrollWidth > width) say("fault: " + name + " is too wide");
        for (const image of page.images)
            if (!image.naturalWidth || image.getBoundingClientRect().width < 0.9 * image.naturalWidth)
                say("fault: " + name + " has no readable " + image.src);
        for (const table of all("figure table")) {
            const number = table.querySelector("td.number");
            if (number && number.getBoundingClientRect().right > width)
                say("fault: " + name + " shows no number of " + table.closest("figure").id);
        }
        for (const link of page.links) {
            if (link.getAttribute("href")[0] != "#") say("file " + decodeURIComponent(link.pathname));
            else if (!ids.includes(link.hash.slice(1))) say("fault: " + name + " lacks " + link.hash);
        }
        say("paper " + frame.contentWindow.getComputedStyle(page.body).backgroundColor);
    }'

test_the_site_holds_together_at_every_width_and_in_print() {
    needs gnuplot chromium pdftotext
    exits 0 "$CDLAB" reproduce ccd-vs-rcd --profile smoke --out out
    local page width file paper=out/ccd-vs-rcd/index.html
    for page in out/index.html $paper out/ccd-vs-rcd/rates/index.html; do
        omits '<script' "$page"
        ! grep -E '(src|href)="[a-z]+:' "$page" || fail "$page needs the network"
        for width in 400 1300 1900; do
            echo "<iframe title='$page' src='$page' width=$width height=800></iframe>"
        done
    done >frames.html
    echo "<iframe title=folded src='$paper#$(sed -n 's/^<tr class="reproduced" id="\([^"]*\).*/\1/p' $paper |
        head -n 1)'></iframe>" >>frames.html
    in_browser frames.html "$survey" --force-dark-mode --hide-scrollbars --allow-file-access-from-files >seen
    says 'done' seen
    omits 'fault: ' seen
    says unfolded seen
    says 'paper rgb(26, 26, 26)' seen
    for file in out/index.html $paper out/ccd-vs-rcd/rates/index.html figure1/figure1.pdf; do
        says "$file" seen
    done
    sed -n 's/^file //p' seen | sort -u | while read -r file; do
        [ -s "$file" ] || fail "$file is missing"
    done
    [ "$(wc -c <out/index.html)" -lt 100000 ] || fail "the front page is too large"
    grep -m 1 '^<tr class="[a-z-]*" id=' $paper >output
    says '<tr class="differs"'

    browse --print-to-pdf="$PWD/paper.pdf" "file://$PWD/$paper" >/dev/null
    [ "$(pdftotext paper.pdf - | grep -cx reproduced)" -ge "$(grep -c '^<tr class="reproduced"' $paper)" ] ||
        fail "print drops folded claims"
}

run_tests
