"""The rolling-horizon schedulers of Yildirim, Gebraeel and Sun: AOMO and APMI.

`rolling` is their base, with `cost_rate` for each part's costs and `labour` for the crews' limits.
`aomo` and `apmi` each build a problem for `solvers.scheduling`, and order its first periods.
"""
