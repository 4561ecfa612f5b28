version: 1
name: Three parts known by their age
description: >-
  A world small enough to solve exactly. Work takes no time and needs no notice. Every input is made up.
duration: 100 years
warm_up: 3 years
replications: 8

sites:
  farm: {turbine: small, count: 3, weather: {wind_speed: 9 m/s}, visit_cost: 40000}

turbines:
  small:
    power_curve: DOE_GE_1.5MW_77
    components:
      part:
        wear: {model: weibull, scale: 600 days, shape: 3}
        corrective: {cost: 60000}
        preventive: {cost: 10000}

market: {price: 50}

policies:
  optimum: {type: "windsim.validation.optimal_policy:ExactOptimum", decide_every: 10 days}
  lookahead: {type: lookahead, to_the_end: false}
