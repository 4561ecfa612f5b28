"""Estimates wear models and monitors from a user's records.

The estimators take arrays, in the records' own unit of time. Only `blocks` turns that into a
scenario's units.
"""
