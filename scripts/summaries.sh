#!/bin/sh
# Regenerates src/system/data/swi_summaries.tsv from the library of the installed swipl.
set -eu
cd "$(dirname "$0")/.."
library="$(timeout 30 swipl --home </dev/null)/library"
table=$(cargo run --quiet --release -- summaries "$library" --library "$library")
printf '%s\n' "$table" >src/system/data/swi_summaries.tsv
