#!/bin/sh
# Runs one case for cron: nightly.sh CASE RESULTS_DIR [HEADRACE_OPTION...]
#
# Each run gets its own dated folder. RESULTS_DIR/latest moves to it only if the run succeeds, so whatever
# reads that link never sees a failed or half-finished run. Only warnings and errors are printed, which is
# what cron mails. The exit status is headrace's, or 75 if the last run is still going.
#
# Add the option --fail-on-warning once the case runs without warnings. Without it, last week's prices or a
# misdated outage only cause a mail, and the link still moves to the schedule that was made from them.
set -eu

[ $# -ge 2 ] || { echo "usage: $0 CASE RESULTS_DIR [HEADRACE_OPTION...]" >&2; exit 2; }
case_file=$1
results=$2
shift 2

mkdir -p "$results"
exec 9>"$results/.lock"
flock -n 9 || { echo "$0: the last run in $results is still going" >&2; exit 75; }

folder=$(mktemp -d "$results/$(date +%Y-%m-%dT%H%M%S)-XXXX")
chmod =rwx "$folder"

"${HEADRACE:-headrace}" run --quiet --fail-on-penalty --time-limit "${TIME_LIMIT:-1800}" \
    --out-dir "$folder" --summary "$folder/summary.json" --csv "$folder/csv" --report "$folder/report.html" \
    "$@" -- "$case_file"

ln -sfn "$(basename "$folder")" "$results/.latest"
mv -T "$results/.latest" "$results/latest"
