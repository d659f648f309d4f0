#!/usr/bin/env bash
# The update from a real build of 0.1.0.
release=0.1.0 commit=96754bb0ba4cf784cd9777ac07064e8f298c3a12
source "$(dirname "$0")/from_release.bash"
