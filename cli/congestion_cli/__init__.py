"""The command `congestion`: reads people's files of tracks, and reports, cleans or loads them."""

VERSION = "0.4.0"
