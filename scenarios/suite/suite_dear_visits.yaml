version: 1
extends: aomo_2017
name: Dear visits
description: >-
  The study of Yildirim et al. (2017): 100 turbines whose bearings show a signal and last 200 days,
  and visits that cost twelve preventive jobs. Assumed: all that aomo_2017 assumes.
duration: 4 years
warm_up: 0 days
replications: 8
