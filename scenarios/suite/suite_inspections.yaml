version: 1
extends: byon_2013
name: Inspections
description: >-
  The gearboxes of Byon (2013) on 30 turbines: Markov wear, cheap inspections, two levels of
  preventive work and free visits, onshore at a flat price. Assumed: all that byon_2013 assumes.
duration: 10 years
replications: 8

sites:
  farm: {count: 30}
