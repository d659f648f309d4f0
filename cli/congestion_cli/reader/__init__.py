"""Turns files into tables of text, chooses their columns, and hands their rows to a Sink."""
