"""Turns users' files of tracks into rows for demo/load.sql. Start at __main__.py."""
