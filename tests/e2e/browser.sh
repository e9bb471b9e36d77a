# shellcheck shell=bash
# Looking at pictures and pages as a reader's program does. Source it after lib.sh.

browse() {
    [ "$(id -u)" -ne 0 ] || set -- --no-sandbox "$@"
    chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update \
        --user-data-dir="$(mktemp -d "$PWD/browser.XXXXXX")" "$@" 2>/dev/null
}

# in_browser PAGE SCRIPT [FLAG...]: runs the script once a copy of the local page has loaded, and
# prints the lines that it passes to say().
in_browser() {
    local page=$1 script=$2 copy
    shift 2
    copy=$(cd "$(dirname "$page")" && pwd)/probed.html
    {
        cat "$page"
        echo "<script>onload = () => { const lines = [], say = line => lines.push('SAID ' + line);"
        echo "$script"
        printf '%s\n' "say('done'); document.documentElement.textContent = ['', ...lines, ''].join('\n') }"
        echo '</script>'
    } >"$copy"
    browse "$@" --dump-dom "file://$copy" | sed -n 's/^SAID //p'
    rm "$copy"
}

# svg_faults FILE...: a line for each text that is cut off or that overlaps another, and then "done".
svg_faults() {
    local file
    {
        echo '<!DOCTYPE html><meta charset="utf-8">'
        for file; do echo "<div id=\"$file\">$(sed 1d "$file")</div>"; done
    } >pictures.html
    # A text's box has room for accents, so a little of each side is taken off.
    in_browser pictures.html '
        const inked = text => {
            const box = text.getBoundingClientRect();
            const slack = 0.2 * parseFloat(getComputedStyle(text).fontSize);
            return {left: box.left + slack, right: box.right - slack, top: box.top + slack,
                    bottom: box.bottom - slack, words: text.textContent};
        };
        for (const picture of document.querySelectorAll("div")) {
            const page = picture.querySelector("svg").getBoundingClientRect();
            const texts = [...picture.querySelectorAll("text")].filter(t => t.textContent.trim());
            if (texts.length < 3) say(picture.id + " has no text");
            texts.map(inked).forEach((a, index, all) => {
                if (a.left < page.left || a.right > page.right || a.top < page.top ||
                    a.bottom > page.bottom) say(picture.id + " cuts off " + a.words);
                for (const b of all.slice(index + 1))
                    if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
                        say(picture.id + " has " + a.words + " over " + b.words);
            });
        }'
}

# pdf_faults FILE...: the same for the words of PDF files.
pdf_faults() {
    local file
    for file; do
        pdftotext -bbox "$file" - | awk -F'"' -v file="$file" '
            /<page / { width = $2; height = $4 }
            /<word / {
                slack = 0.25 * ($8 - $4 < 9 ? $8 - $4 : 9)
                n++; l[n] = $2 + 0.7; t[n] = $4 + slack; r[n] = $6 - 0.7; b[n] = $8 - slack; w[n] = $9
                if (l[n] < 0 || t[n] < 0 || r[n] > width || b[n] > height) print file, "cuts off", $9
                for (k = 1; k < n; k++)
                    if (l[n] < r[k] && l[k] < r[n] && t[n] < b[k] && t[k] < b[n])
                        print file, "has", w[k], "over", $9
            }
            END { if (n < 3) print file, "has no text" }'
    done
    echo 'done'
}
