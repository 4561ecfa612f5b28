version: 1
extends: aomo_2017
name: AOMO, solved two ways
description: >-
  A small case of Yildirim, Gebraeel and Sun (2017). One entry has CBC solve the paper's mixed-integer
  programme through PuLP, and the other uses windsim's own method. Both solve to optimality, so
  decisions.csv shows the same `objective` for each plan.
duration: 64 days
warm_up: 0 days
replications: 2

sites:
  farm: {count: 8, age: [10 days, 30 days, 50 days, 70 days, 90 days, 110 days, 120 days, 130 days]}

policies:
  reactive: null
  periodic: null
  non_opportunistic: null
  aomo: {gap: 0}
  aomo_by_cbc: {type: aomo, period: 2 days, horizon: 200 days, freeze: 16 days, gap: 0, solver: cbc}
