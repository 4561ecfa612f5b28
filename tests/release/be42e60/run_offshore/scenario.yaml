version: 1
name: Vessels and a contract
description: Small, and yet with a row in every table of its results. Every input is assumed.
start: '2001-01-01T00:00:00'
duration: 400 days
warm_up: 0 h
replications: 3
seed: 1
currency: GBP
sites:
  bank:
    turbine: small
    count: 3
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11, years: sampled}
    visit_cost: 4000.0
    utc_offset: -5 h
    age: 0 h
    distance: 30 km
    grid:
      cable:
        turbines: 1-2
        wear: {clock: running, model: weibull, rate: 0.5 / year}
        corrective: {cost: 90000.0, work: 20 h, lead_time: 0 h, crew: jack_up, technicians: 4, stops_turbine: true}
turbines:
  small:
    power_curve:
      wind_speed: [4.0, 8.0, 13.0, 25.0]
      power_kw: [75.0, 875.0, 3000.0, 3000.0]
    hub_height: 80 m
    stop_cost: 1000.0
    components:
      gearbox:
        wear: {clock: running, model: weibull, scale: 300 days, shape: 3.0}
        monitor: {yearly_cost: 1500.0, model: life_prediction, error: 0.2, persistence: 0.0, interval: 1
            day, alarm: 120 days}
        corrective: {cost: 300000.0, work: 30 h, lead_time: 0 h, crew: jack_up, technicians: 4, spare: gears,
          stops_turbine: true}
        preventive: {cost: 40000.0, work: 10 h, lead_time: 0 h, crew: boat, technicians: 3, spare: gears,
          stops_turbine: true, stop_on_order: false}
        output_when_failed: 0.0
    services:
      annual:
        cost: 5000.0
        work: 8 h
        lead_time: 0 h
        crew: boat
        technicians: 2
        stops_turbine: true
        months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
crews:
  boat:
    count: 1
    shift: 07:00-19:00
    max_wave: 1.5 m
    limits: {}
    day_rate: 1000.0
    speed: 37 km/h
    transfer: 0 h
    seats: 12
    least_work: 1 h
    charter: {model: all_year}
  jack_up:
    count: 1
    max_wave: 2 m
    limits: {}
    day_rate: 20000.0
    speed: 16 km/h
    transfer: 0 h
    least_work: 1 h
    charter: {model: on_demand, mobilisation: 20 days, mobilisation_cost: 50000.0, length: 10 days}
technicians: {count: 8, yearly_cost: 60000.0}
spares:
  gears: {stock: 2, reorder_at: 1, lead_time: 30 days, holding_cost: 2000.0}
market:
  ppa: {target_mwh: 30000.0, price: 80.0, excess_price: 15.0, penalty: 50.0, year_starts: 01-01, escalation: 0.0}
  discount_rate: 0.07
forecast: {model: climatology}
policies:
  reactive: {type: reactive, monitors: none}
  aomo:
    type: aomo
    monitors: {}
    freeze: 100 days
    reliability: 0.5
    solver: auto
    gap: 0.005
    node_limit: 1000
    opportunistic: true
    preventive: true
    closed_above: 0.9
  ppa_roa:
    type: ppa_roa
    monitors: {}
    step: 14 days
    opportunities: 24
    paths: 100
    alarm: 0.1
    together: false
    use_contract: true
    repair_at_year_end: false
  clairvoyant:
    type: clairvoyant
    monitors: {}
    to_the_end: true
