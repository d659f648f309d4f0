#!/usr/bin/env bash
# The guide's pg_regress test works as a project of its own, and can fail.
source "$(dirname "$0")/../tap.sh"
use_cluster
unset MAKEFLAGS

for file in Makefile sql/tracks.sql; do
  ok "the guide shows $file as it is" grep -qzF -- "$(tr '\n' '\r' <docs/regress/$file)" <(tr '\n' '\r' <docs/guide.md)
done
cp -R docs/regress "$scratch/project"
cd "$scratch/project"
ok 'make installcheck passes' make installcheck

sed -i 's/^INSERT.*[^;]/&, (1, '\''LINESTRING(0 0,900 0,0 0)'\'')/' sql/tracks.sql expected/tracks.out
fails 'and fails once a track is driven three times' 'of 1 tests? failed' make installcheck
like 'in both of its checks' "$(<regression.diffs)" $'\n\\+  1\n.*\n\\+ t +\\| f\n'
finish
