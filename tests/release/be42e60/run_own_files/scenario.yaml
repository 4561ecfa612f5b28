version: 1
name: Three turbines in a steady wind
description: ""
start: '2000-10-28T00:00:00'
duration: 429.5 days
warm_up: 0 h
state: /farm/states/onshore.csv
replications: 4
seed: 1
currency: USD
sites:
  farm:
    turbine: small
    count: 3
    weather: {years: sampled, wind_speed: 8 m/s}
    visit_cost: 4000.0
    utc_offset: 0 h
    age: 0 h
    grid: {}
turbines:
  small:
    power_curve:
      wind_speed: [4.0, 8.0, 13.0, 25.0]
      power_kw: [75.0, 875.0, 3000.0, 3000.0]
    stop_cost: 0.0
    components:
      gearbox:
        wear: {clock: running, model: weibull, scale: 500 days, shape: 3.0}
        monitor: {yearly_cost: 0.0, model: life_prediction, error: 0.1, persistence: 0.0, interval: 1
            day}
        corrective: {cost: 150000.0, work: 40 h, lead_time: 30 days, crew: crane, technicians: 0,
          stops_turbine: true}
        preventive: {cost: 30000.0, work: 16 h, lead_time: 10 days, crew: crane, technicians: 0, stops_turbine: true,
          stop_on_order: false}
        output_when_failed: 0.0
    services: {}
crews:
  crane:
    count: 1
    limits: {}
    day_rate: 4000.0
    transfer: 0 h
    least_work: 1 h
spares: {}
market: {price: 50.0}
forecast: {model: climatology}
policies:
  reactive: {type: reactive, monitors: none}
  scheduled:
    type: scheduled
    monitors: {}
    interval: 1 year
    mode: block
  mine:
    type: /farm/init/my_policy.py:MyPolicy
    monitors: {}
    decide_every: 7 days
    limit: 0.9
