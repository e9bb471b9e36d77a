#!/usr/bin/env bash
# Prints the checksum by which stored results know the code that computed them: that of the C files
# given or, with none, of the library's. Comments and layout do not count. Run it from the top.
set -euo pipefail
export LC_ALL=C

# A new file counts until it is listed here, so that forgetting it can only cost time.
library() {
    find core -name '*.[ch]' -o -name '*.py' | sort | grep -Ev \
        -e '^core/(cli|report)/' \
        -e '^core/base/(os/cgroup|os/machine|error|files|places|provenance|spelling|statistics|wording)\.' \
        -e '^core/spec/(expression|let|locate|operations|paths|selector|syntax)\.' \
        -e '^core/plan/(changes|edits|inputs|labels|mistakes|only|pins|selection|timed|variation)\.' \
        -e '^core/(store/(ownership|placeholders|staging|summary|summary_write|timings|unnamed)|run/(forecast|queue|timing|workers))\.'
}

# One word or literal a line. A directive's end is marked, since there a line break has a meaning.
without_comments() {
    awk 'function words(text,    count, word, k) {
             count = split(text, word)
             for (k = 1; k <= count; k++) print word[k]
         }
         FILENAME ~ /\.py$/ { print; next }
         {
             rest = $0
             if (!in_comment && rest ~ /^[ \t]*#/) in_directive = 1
             while (rest != "") {
                 if (in_comment) {
                     if (!(end = index(rest, "*/"))) break
                     in_comment = 0
                     rest = substr(rest, end + 2)
                 } else if (match(rest, /\/\*|\/\/|"([^"\\]|\\.)*"|\047([^\047\\]|\\.)*\047/)) {
                     found = substr(rest, RSTART, RLENGTH)
                     words(substr(rest, 1, RSTART - 1))
                     rest = found == "//" ? "" : substr(rest, RSTART + RLENGTH)
                     if (found == "/*") in_comment = 1
                     else if (found != "//") print found
                 } else {
                     words(rest)
                     break
                 }
             }
             if (in_directive && $0 !~ /\\$/) { print ""; in_directive = 0 }
         }' "$@"
}

checksum() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi
}

# shellcheck disable=SC2046 # the library's names hold no spaces
[ $# -gt 0 ] || set -- $(library)
without_comments "$@" | checksum | cut -c1-16
