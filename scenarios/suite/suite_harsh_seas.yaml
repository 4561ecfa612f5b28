version: 1
extends: byon_harsh
name: Harsh seas
description: >-
  The same gearboxes offshore, where winter seas block most work and each visit costs 8,000.
  Assumed: that cost, and all that byon_harsh assumes.
duration: 10 years
replications: 8

sites:
  farm: {count: 30, visit_cost: 8000}
