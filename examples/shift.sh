#!/usr/bin/env bash
# Records a shift: capture, shading correction, colour registration, rotating files, a check of each.
#
#   shift.sh FOLDER SOURCE [lscap options]
#
# FOLDER holds shading.csv and rules.toml. SPLIT is the length of a file, 10min unless set.
# SIGTERM ends the run with every line written. The exit status is the worst of the tools'.
set -uo pipefail
folder=${1:?usage: shift.sh FOLDER SOURCE [lscap options]}
shift
PATH=$(realpath "$(dirname "$0")"):$PATH

# A run that was killed has left its last file whole, but unchecked.
for scan in "$folder"/scan-*.tif; do
  [[ ! -e $scan || -s $scan.json ]] || check-scan.sh "$scan"
done

# Only the camera's end is ever stopped, so that the other tools give up the lines that they hold.
exec 3< <(exec lscap "$@" --timeout 1min)
camera=$!
trap 'signalled=yes; kill $camera' INT TERM

lsflat apply "$folder/shading.csv" <&3 |
  rgbalign --track --edges keep |
  lscap - -o "$folder/scan-{n}.tif" --split "${SPLIT:-10min}" \
    --on-close check-scan.sh --report "$folder/report-$(date -u +%FT%H%M%S.%3NZ).json" &
recorder=$!
exec 3<&-

worst=0
for process in $recorder $camera; do
  # A signal ends the wait, but not the process.
  while signalled=; wait "$process"; status=$?; [[ $signalled ]]; do :; done
  worst=$((status > worst ? status : worst))
done
exit $worst
