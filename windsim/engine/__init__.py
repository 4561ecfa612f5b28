"""The simulation: small models in the DEVS style on SimPy, coupled by `farm`.

Read it from the bottom: `core`, `world`, `logistics`, `plant`, `control`, `farm`, `outcome`.
Time is in whole `Seconds` from the start of the warm-up; anything in days says so in its name.
"""
