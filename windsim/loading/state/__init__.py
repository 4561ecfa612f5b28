"""The fleet state: a table of how every part stands on one day. It is read here."""
