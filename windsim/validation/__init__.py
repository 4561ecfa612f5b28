"""The published cases, recomputed and set beside the published figures.

Each paper has a module whose `figures` yields its rows. `cases` lists them.
"""
