version: 1
name: Lei and Sandborn (2018), over a life cycle
description: >-
  The five 3 MW turbines and the contract of Lei and Sandborn's case study, run for twenty years.
  From the paper: the target, the three prices, and a warning of 150,000 rotor cycles, unsure by a
  third. Assumed, since it omits them: the costs, the power curve, the rotor speed, the hub height,
  the part's life, lead times and work, and ERA5 wind in place of its buoy's.
start: 2001-01-01
duration: 20 years
replications: 8
seed: 1
currency: USD

sites:
  farm:
    turbine: v112
    count: 5
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11}   # assumed

turbines:
  v112:
    power_curve:                   # assumed
      wind_speed: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 25]
      power_kw: [0, 130, 300, 550, 900, 1370, 1950, 2550, 2900, 3000, 3000]
    hub_height: 100 m              # assumed
    components:
      main_bearing:
        wear: {model: usage, cycles: 1.2e7, shape: 3, rated_rpm: 14, rated_wind: 12 m/s}   # assumed
        monitor: {model: life_prediction, alarm_cycles: 150000, error: 0.333, persistence: 1}
        corrective: {cost: 10000, lead_time: 30 days, work: 48 h}   # assumed
        preventive: {cost: 9000, work: 8 h}                         # assumed

market:
  ppa: {target_mwh: 40000, price: 20, excess_price: 10, penalty: 20}   # a replacement price of 40

policies:
  reactive: {type: reactive}
  roa: {type: ppa_roa, step: 48 h, together: true}
