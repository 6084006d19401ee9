#!/bin/sh
# Regenerates src/system/data/*.tsv from the installed swipl and gprolog.
set -eu
cd "$(dirname "$0")/.."
rows=$(mktemp)
trap 'rm -f "$rows"' EXIT

swi() {
    timeout 120 swipl -f none --no-packs scripts/index_swi.pl -- "$@" </dev/null
}

swi system >"$rows"
# A process for each library, because some of them exclude each other.
for library in $(swi libraries); do
    swi library "$library" >>"$rows" || echo "left out: library($library)" >&2
done
timeout 120 gprolog --init-goal "consult('scripts/index_gnu.pl'), print_rows" </dev/null >>"$rows"

# The tables are searched by bisection, so they are sorted by bytes.
table() {
    awk -F '\t' -v table="$1" '$1 == table' "$rows" | cut -f 2- | LC_ALL=C sort -u
}

for name in predicates libraries modules exports operators hooks; do
    table "$name" >"src/system/data/swi_$name.tsv"
done
table gnu >src/system/data/gnu_predicates.tsv
