#!/usr/bin/env bash
# The update from a real build of 0.2.0.
release=0.2.0 commit=84bed7962345ce23929639af06452593b2951ba3
source "$(dirname "$0")/from_release.bash"
