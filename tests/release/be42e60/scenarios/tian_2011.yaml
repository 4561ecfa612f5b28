version: 1
name: Tian et al. (2011), two thresholds
description: >-
  Tables 1 to 3 of Tian, Jin, Wu and Ding, Renewable Energy 36 (2011), whose cost is 577.08 USD a
  day. That is a long-run rate, hence the long run. Work takes no time, weather plays no part, and
  energy has no price. The wind and the power curve are assumed, and change no cost.
duration: 400 years
warm_up: 20 years
replications: 16
seed: 1
currency: USD

sites:
  farm: {turbine: tian, count: 5, weather: {wind_speed: 9 m/s}, visit_cost: 50000}

turbines:
  tian:
    power_curve: DOE_GE_1.5MW_77
    stop_cost: 25000
    components:                    # in the paper, parts age whether or not their turbine runs
      rotor:
        wear: {model: weibull, scale: 3000 days, shape: 3, clock: calendar}
        monitor: {model: life_prediction, error: 0.12}
        corrective: {cost: 112000, lead_time: 30 days}
        preventive: {cost: 28000, lead_time: 30 days}
      main_bearing:
        wear: {model: weibull, scale: 3750 days, shape: 2, clock: calendar}
        monitor: {model: life_prediction, error: 0.10}
        corrective: {cost: 60000, lead_time: 30 days}
        preventive: {cost: 15000, lead_time: 30 days}
      gearbox:
        wear: {model: weibull, scale: 2400 days, shape: 3, clock: calendar}
        monitor: {model: life_prediction, error: 0.12}
        corrective: {cost: 152000, lead_time: 30 days}
        preventive: {cost: 38000, lead_time: 30 days}
      generator:
        wear: {model: weibull, scale: 3300 days, shape: 2, clock: calendar}
        monitor: {model: life_prediction, error: 0.10}
        corrective: {cost: 100000, lead_time: 30 days}
        preventive: {cost: 25000, lead_time: 30 days}

policies:
  thresholds: {type: tian_thresholds, d1: 0.1585, d2: 3.4145e-6, horizon: 30 days}
