"""APMI (Yildirim, Sun and Gebraeel, 2016): repeated maintenance with limited labour.

`problem` states it, and `solve` is the way in. `network` finds each unit's schedule as a shortest
path, and `flow` joins the units in one programme where they compete for labour.
"""
