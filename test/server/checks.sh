#!/usr/bin/env bash
# The checks of test/tap.sh fail on an error that they do not expect.
# shellcheck disable=SC2016 # the inner shell expands these
source "$(dirname "$0")/../tap.sh"

while IFS='|' read -r verdict script; do
  printf '%s\n' "source '$PWD/test/tap.sh'" 'late() { false; true; }' "$script" finish >"$scratch/inner.sh"
  like "$verdict: $script" "$(bash "$scratch/inner.sh" 2>&1 || true)" "^$verdict 1 "
done <<'END'
not ok|is name "$(false)" "$(false)"
not ok|is name "$(late)" ''
not ok|like name "$(echo text; false)" text
not ok|ok name false
not ok|ok name late
not ok|ok name exit 1
not ok|ok name false || true
not ok|ok name test "$(false)" != text
not ok|same() { diff <(false) <(false); }; ok name same
not ok|ok name eventually 0 false
not ok|fails name '' true
not ok|fails name '' test "$(false)"
not ok|is name "$(count text missing_file 2>/dev/null)" ''
not ok|late & wait
ok|is name "$(false || true)" ''
ok|is name "$(count text /dev/null)" 0
ok|fails name '' false
END
finish
