#!/usr/bin/env bash
# Builds cdlab with one fault at a time, and runs the spec that should catch it. `make mutants` starts
# this, and says in the environment how to compile and link. The argument is part of a name or a spec.
set -u
cd "$(dirname "$0")/../.." || exit 2
# shellcheck source=tests/mutants/faults.sh
. tests/mutants/faults.sh

root=$PWD only=${1:-} scratch=$BUILD/mutants
caught=0 missed=0
read -ra right_objects <<<"${OBJECTS:?}"
rm -rf "$scratch" && mkdir -p "$scratch/sound" || exit 2

# compile OBJECT SOURCE-FOLDER: the faulty file, in that folder, comes before the right one.
compile() {
    local stem=${1#"$BUILD"/} source flags='' isa
    stem=${stem%.o} source=${stem%%.*}.c
    if [[ $stem == *.* ]]; then
        isa=ISA_${stem##*.} source=${stem%%.*}.simd.c
        flags="${!isa} -DISA_SUFFIX=_${stem##*.}"
    fi
    mkdir -p "$(dirname "$2/$source")"
    [ -e "$2/$source" ] || cp "$source" "$2/$source"
    eval "$COMPILE $flags -w -DDRIVER_REVISION='\"\"' -iquote $2/core -iquote $(dirname "$source")" \
        "-c -o $2/$stem.o $2/$source"
}

# build FILE RIGHT WRONG: compiles only the objects that read the file.
build() {
    local text object objects='' readers faulty=$scratch/faulty
    text=$(<"$1")
    rm -rf "$faulty" && mkdir -p "$(dirname "$faulty/$1")"
    printf '%s\n' "${text%%"$2"*}$3${text#*"$2"}" >"$faulty/$1"
    readers=$(grep -lF " $1" "${right_objects[@]/%.o/.d}")
    for object in "${right_objects[@]}"; do
        if [[ $readers == *"${object%.o}.d"* ]]; then
            compile "$object" "$faulty" || return
            object=$faulty/${object#"$BUILD"/}
        fi
        objects="$objects $object"
    done
    [ -n "$readers" ] && eval "$LINK -o $faulty/cdlab $objects $LIBS"
}

# run_spec PROGRAM SPEC LOG: with an empty store and no real data set. A fault may make a run endless.
run_spec() {
    local program
    program=$(cd "$(dirname "$1")" && pwd)/cdlab
    rm -rf "$scratch/results"
    (
        cd "$scratch" && ulimit -t 600 &&
            CDLAB_DATA='' "$program" run "$root/experiments/$2.json" --profile smoke --set 'figures=[]'
    ) >"$3" 2>&1 </dev/null
}

verdicts() { cat "$scratch"/results/*/claims.json 2>/dev/null | grep -c "\"verdict\": *\"$1\""; }

# A fault may break a theorem's hypotheses, whose reason begins "for". It must not put other claims out of reach.
out_of_reach() { echo $(($(verdicts 'not run') - $(cat "$scratch"/results/*/claims.json | grep -c '"reason": *"for '))); }

# A spec that fails anyway would catch every fault. Prints how many of its claims are not run.
not_run_when_sound() {
    local kept=$scratch/sound/${1//\//-}
    if [ ! -e "$kept" ]; then
        run_spec "$BUILD/cdlab" "$1" "$kept.log" || return
        out_of_reach >"$kept"
    fi
    cat "$kept"
}

# Prints what became of the fault, and succeeds if it was caught.
outcome() {
    local spec=$2 log=$scratch/log before status failed
    obstacle "$@" | sed 's/^[^:]*: //' | grep . && return 1
    before=$(not_run_when_sound "$spec") || { echo "$spec fails without any fault" && return 1; }
    build "$3" "$4" "$5" >"$log" 2>&1 || { echo "it does not build: $(cat "$log")" && return 1; }
    run_spec "$scratch/faulty/cdlab" "$spec" "$log"
    status=$? failed=$(verdicts failed)
    if [ $status != 1 ] || [ "$failed" = 0 ]; then
        echo "$spec exits with $status, and $failed claims fail" && return 1
    elif [ "$(out_of_reach)" -gt "$before" ]; then
        echo "it makes claims of $spec \`not run\`" && return 1
    fi
    echo "$spec: $failed failed"
}

try_fault() {
    local said
    [[ "$2 $1" == *"$only"* ]] || return 0
    if said=$(outcome "$@"); then
        caught=$((caught + 1))
        printf 'caught  %-58s %s\n' "$1" "$said"
    else
        missed=$((missed + 1))
        printf 'MISSED  %-58s %s\n' "$1" "$said"
    fi
}

for list in tests/mutants/*.txt; do each_fault try_fault "$list"; done
[ $((caught + missed)) -gt 0 ] || { echo "No fault has \"$only\" in its name or spec." >&2 && exit 2; }
echo "$caught of $((caught + missed)) faults were caught."
[ $missed = 0 ]
