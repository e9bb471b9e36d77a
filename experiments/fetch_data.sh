#!/usr/bin/env bash
# Fetches the data sets of the papers and benchmarks, or only those named, into data/. A set that is
# there and passes its check is kept, and a new copy takes its place only after passing.
#   CDLAB_MIRROR  a URL or a folder to take them from, instead of their publisher
#   CDLAB         the command that checks shapes
set -u

publisher=https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/binary
origin=${CDLAB_MIRROR:-$publisher}
debian_copy=/usr/share/doc/liblinear-tools/examples/heart_scale
built=$(dirname "$0")/../build/cdlab
[ -x "$built" ] || built=cdlab
cdlab=${CDLAB:-$built}

table=$(dirname "$0")/data_sets.txt
# The publisher has rcv1 compressed.
read -ra sets <<<"$(awk '!/^#/ { printf "%s%s ", $1, ($1 ~ /^rcv1/ ? ".bz2" : "") }' "$table")"

# Where the publisher's bytes are known, their SHA-256. Otherwise rows, largest index and nonzeros.
expected() {
    awk -v set="${1%.bz2}" '$1 == set {
        split($2, size, ",")
        print $3 ? $3 : "rows=" size[1] " columns=" size[2] (size[3] == "*" ? "" : " nonzeros=" size[3])
    }' "$table"
}

# macOS may have only the second.
sha256() {
    if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi
}

# Each of these two takes what is expected and a file, and fails after printing what is wrong.
check_checksum() {
    local sum
    sum=$(sha256 <"$2") || return
    [ "${sum%% *}" = "$1" ] && return
    echo "its SHA-256 is ${sum%% *}, not $1"
    return 1
}

check_shape() {
    local facts wanted found
    if ! facts=$("$cdlab" inspect "$2" --json 2>&1); then
        echo "it cannot be read: $facts"
        return 1
    fi
    for wanted in $1; do
        found=$(sed -n "s/^ *\"${wanted%=*}\": \([0-9]*\).*/\1/p" <<<"$facts")
        [ "$found" = "${wanted#*=}" ] && continue
        echo "it has $found ${wanted%=*}, not ${wanted#*=}"
        return 1
    done
}

check() {
    local known
    known=$(expected "$1")
    if [[ $known == *=* ]]; then check_shape "$known" "$2"; else check_checksum "$known" "$2"; fi
}

# copy SOURCE FILE. A folder may hold a set compressed.
copy() {
    if [[ $1 == *://* ]]; then
        curl --fail --location --silent --show-error --retry 2 --connect-timeout 20 \
            --speed-limit 100 --speed-time 60 --output "$2" -- "$1"
    elif [ -e "$1" ]; then
        cat -- "$1" >"$2"
    elif [ -e "$1.xz" ]; then
        xz -dc -- "$1.xz" >"$2"
    elif [ -e "$1.gz" ]; then
        gzip -dc -- "$1.gz" >"$2"
    else
        echo 'there is no such file'
        return 1
    fi
}

fetch() {
    local set=$1 source=${origin%/}/$1 fault
    if [ -e "data/$set" ] && check "$set" "$PWD/data/$set" >/dev/null; then
        echo "$set: already there"
        return
    fi
    if [ "$set" = heart_scale ] && [ -r "$debian_copy" ] && check "$set" "$debian_copy" >/dev/null; then
        source=$debian_copy
    fi
    if fault=$({ copy "$source" "$staging/$set" && check "$set" "$staging/$set" &&
        mv -- "$staging/$set" "data/$set"; } 2>&1); then
        echo "$set: fetched from $source"
    else
        echo "$set: not fetched from $source: $fault" >&2
        return 1
    fi
}

# A spec may leave out the ending, and a user the rest of rcv1's name.
wanted=()
for name; do
    [[ $name != rcv1* ]] || name=rcv1_train.binary.bz2
    if [[ " ${sets[*]} " != *" $name "* ]]; then
        echo "unknown data set \"$name\"; the sets are: ${sets[*]}" >&2
        exit 2
    fi
    wanted+=("$name")
done
[ $# -gt 0 ] || wanted=("${sets[@]}")
if ! command -v "$cdlab" >/dev/null; then
    echo 'cdlab checks the sets, and is not built: run make' >&2
    exit 2
fi

mkdir -p data && staging=$(mktemp -d "$PWD/data/.fetch.XXXXXX") || exit 1
trap 'rm -rf -- "$staging"' EXIT
trap 'exit 130' INT TERM

missing=()
for name in "${wanted[@]}"; do fetch "$name" || missing+=("$name"); done
if [ ${#missing[@]} -gt 0 ]; then
    echo "Still missing: ${missing[*]}. Run this again, or set CDLAB_MIRROR to a URL or folder that has them." >&2
    exit 1
fi
