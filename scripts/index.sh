#!/bin/sh
# Regenerates the tables of one dialect in src/dialect.
#
#     scripts/index.sh swi [FOLDER[=PREFIX]]...   from swipl, swipl-wasm, and further libraries' sources
#     scripts/index.sh gnu                        from gprolog
#     scripts/index.sh scryer FOLDER              from Scryer's src/lib
set -eu
scripts=$(cd "$(dirname "$0")" && pwd)
dialect=$1
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

swi() {
    script=$1
    shift
    timeout 120 swipl -f none --no-packs "$scripts/$script" -- "$@" </dev/null
}

swi_rows() {
    swi index_swi.pl system
    # A process for each library, because some of them exclude each other.
    for library in $(swi index_swi.pl libraries); do
        swi index_swi.pl library "$library" || echo "left out: library($library)" >&2
    done
    (cd "$work" && timeout 300 node "$scripts/../tests/oracle/swipl_wasm.js" "$scripts/index_swi.pl" all </dev/null)
    for folder in "$@"; do
        case $folder in
        *=*) swi index_sources.pl swi "${folder%=*}" "${folder#*=}" ;;
        *) swi index_sources.pl swi "$folder" ;;
        esac
    done
}

case $dialect in
swi) rows=$(swi_rows "$@") ;;
gnu) rows=$(timeout 120 gprolog --init-goal "consult('$scripts/index_gnu.pl'), print_rows" </dev/null) ;;
scryer) rows=$(swi index_sources.pl scryer "$1") ;;
esac

# Of the rows that agree in so many fields, the first counts. Tables are searched by bisection, so
# they are sorted by bytes.
for table in predicates:2 libraries:1 modules:1 exports:3 operators:4 hooks:2; do
    name=${table%:*}
    printf '%s\n' "$rows" | awk -F '\t' -v name="$name" -v fields="${table#*:}" '$1 == name {
        key = ""
        for (at = 2; at <= fields + 1; at++) key = key "\t" $at
        if (!seen[key]++) print
    }' | cut -f 2- | LC_ALL=C sort >"$work/table"
    if [ -s "$work/table" ]; then cp "$work/table" "$scripts/../src/dialect/$dialect/$name.tsv"; fi
done

# In these, the rows that agree in all but their last field become one.
for name in options flags; do
    printf '%s\n' "$rows" | grep "^$name	" | cut -f 2- | LC_ALL=C sort -u | awk -F '\t' '{
        key = substr($0, 1, length($0) - length($NF))
        if (key != last) printf "%s%s%s", (NR > 1 ? "\n" : ""), key, $NF
        else printf " %s", $NF
        last = key
    } END { if (NR) print "" }' >"$work/table"
    if [ -s "$work/table" ]; then cp "$work/table" "$scripts/../src/dialect/$dialect/$name.tsv"; fi
done
