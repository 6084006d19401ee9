#!/bin/sh
# Regenerates src/dialect/swi/summaries.tsv from the library of the installed swipl, and from the
# folders that are given: the libraries of other versions. A summary holds for all that have it.
set -eu
cd "$(dirname "$0")/.."
table=$(mktemp)
trap 'rm -f "$table" "$table.next"' EXIT
for library in "$(timeout 30 swipl --home </dev/null)/library" "$@"; do
    cargo run --quiet --release -- summaries "$library" --library "$library" --join "$table" >"$table.next"
    mv "$table.next" "$table"
done
# The analysis takes a format that is not written out to have no `~@`. A caller's may, and then fail.
sed -E '/^[a-z_]+:(sformat|format_to_(chars|codes))[[:space:]]/s/ det\(/ semidet(/g' "$table" >src/dialect/swi/summaries.tsv
