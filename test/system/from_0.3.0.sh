#!/usr/bin/env bash
# The update from a real build of 0.3.0.
release=0.3.0 commit=81d9bd4873aec9bda87c4253949b363772215f0c
source "$(dirname "$0")/from_release.bash"
