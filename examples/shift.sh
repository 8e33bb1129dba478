#!/usr/bin/env bash
# Records a shift: capture, shading correction, colour registration, rotating files, a check of each.
#
#   shift.sh FOLDER SOURCE [lscap options]
#
# FOLDER holds shading.csv and rules.toml. SPLIT is the length of a file, 10min unless set, and
# TIMEOUT the longest silence of the camera, 1min. SIGTERM ends the run with every line written.
# The exit status is the worst of the tools', and 1 if a check failed. It needs GNU coreutils.
set -uo pipefail
folder=${1:?usage: shift.sh FOLDER SOURCE [lscap options]}
shift
PATH=$(realpath "$(dirname "$0")"):$PATH
run=$(date -u +%FT%H%M%S.%3NZ)
worst=0
count() { worst=$(($1 > worst ? $1 : worst)); }

for file in "$folder/shading.csv" "$folder/rules.toml"; do
  [[ -f $file ]] || { echo "shift.sh: $file is missing" >&2 && exit 2; }
done
register=(cat)
if grep -q channels=3 "$folder/shading.csv"; then register=(rgbalign --track --edges keep); fi

# A run that was killed has left its last file whole, but unchecked.
for scan in "$folder"/scan-*.tif; do
  [[ ! -e $scan || -s $scan.json ]] || check-scan.sh "$scan" || count 1
done

# Only the camera's end is ever stopped, so that the other tools give up the lines that they hold.
deaf=(env '--block-signal=INT,TERM')
exec 3< <(exec lscap "$@" --timeout "${TIMEOUT:-1min}")
camera=$!
trap 'signalled=yes; kill $camera' INT TERM

# Correction hides a stuck bit and a frozen camera, so the raw lines are checked too.
exec 4> >(exec "${deaf[@]}" lscheck --json -o "$folder/raw-$run.json" 3<&-)
raw_check=$!

# The subshell that waits for the pipe must not end early either.
(
  trap '' INT TERM
  "${deaf[@]}" tee /dev/fd/4 <&3 |
    "${deaf[@]}" lsflat apply "$folder/shading.csv" |
    "${deaf[@]}" "${register[@]}" |
    "${deaf[@]}" lscap - -o "$folder/scan-{n}.tif" --split "${SPLIT:-10min}" \
      --on-close check-scan.sh --report "$folder/report-$run.json"
) &
recorder=$!
exec 3<&- 4>&-

for process in $recorder $camera $raw_check; do
  # A signal ends the wait, but not the process.
  while signalled=; wait "$process"; status=$?; [[ $signalled ]]; do :; done
  count $status
done
grep -qs '"failed_commands":0' "$folder/report-$run.json" || count 1
exit $worst
