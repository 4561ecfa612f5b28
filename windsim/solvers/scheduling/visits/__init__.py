"""AOMO (Yildirim, Gebraeel and Sun, 2017): jobs gathered into visits.

`problem` states it, and `solve` is the way in. `crew` splits it by site, and `site` holds one
site's share. `search` solves that by three methods in turn, until the gap is met: `shortest_path`,
`lagrangian` and `mip`. `assign` puts the jobs into a chosen set of visits.
"""
