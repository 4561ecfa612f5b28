"""Turns a library of NREL's WOMBAT, versions 0.9 to 0.13, into a scenario. WOMBAT is not needed.

`keys` is the library's format and `library` finds its files. `layout`, `weather`, `crews`,
`tasks`, `sites` and `fixed_costs` each convert one part, and `importer` joins them.
"""
