"""The built-in policies. They use the same interface as a user's, and nothing more.

Each has a module or a package: `reactive`, `scheduled`, `tian`, `byon`, `planning`, `real_options`
and `lookahead`. They share `timing` and `table_cache`. `registry` finds a policy's class, and
`code` and `sources` carry a user's class to the workers.
"""
