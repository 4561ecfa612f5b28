version: 1
extends: aomo_2017
name: Yildirim et al. (2017), three sites
description: >-
  Table V of Yildirim, Gebraeel and Sun (2017), at a visit cost of 12 c_p. One party serves three
  sites, of which the third is ten times as dear to visit and a period's travel away. Assumed: all
  that aomo_2017 assumes.
warm_up: 480 days
replications: 4

sites:
  second: {turbine: steady, count: 50, weather: {wind_speed: 8 m/s}, visit_cost: 48000}
  remote: {turbine: steady, count: 50, weather: {wind_speed: 8 m/s}, visit_cost: 480000}

turbines:
  steady:
    components:
      bearing: {corrective: {crew: party}, preventive: {crew: party}}

crews:
  party: {count: 100, travel: {remote: {farm: 2 days, second: 2 days}}}

policies:
  aomo: {one_party: true}
  reactive: {one_party: true}
  non_opportunistic: null
  periodic: null
