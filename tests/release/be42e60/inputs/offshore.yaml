version: 1
name: Vessels and a contract
description: Small, and yet with a row in every table of its results. Every input is assumed.
start: 2001-01-01
duration: 400 days
replications: 3
seed: 1
currency: GBP

sites:
  bank:
    turbine: small
    count: 3
    distance: 30 km
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11}
    utc_offset: -5 h
    visit_cost: 4000
    grid:
      cable:
        turbines: 1-2
        wear: {model: weibull, rate: 0.5 / year}
        corrective: {cost: 90000, work: 20 h, technicians: 4, crew: jack_up}

turbines:
  small:
    power_curve: {wind_speed: [4, 8, 13, 25], power_kw: [75, 875, 3000, 3000]}
    hub_height: 80 m
    stop_cost: 1000
    components:
      gearbox:
        wear: {model: weibull, scale: 300 days, shape: 3}
        monitor: {model: life_prediction, alarm: 120 days, error: 0.2, yearly_cost: 1500}
        corrective: {cost: 300000, work: 30 h, technicians: 4, crew: jack_up, spare: gears}
        preventive: {cost: 40000, work: 10 h, technicians: 3, crew: boat, spare: gears}
    services:
      annual: {cost: 5000, work: 8 h, technicians: 2, crew: boat}

technicians: {count: 8, yearly_cost: 60000}
spares:
  gears: {stock: 2, reorder_at: 1, lead_time: 30 days, holding_cost: 2000}

crews:
  boat: {shift: "07:00-19:00", max_wave: 1.5 m, speed: 37 km/h, seats: 12, day_rate: 1000, charter: all_year}
  jack_up:
    max_wave: 2 m
    speed: 16 km/h
    day_rate: 20000
    charter: {model: on_demand, mobilisation: 20 days, mobilisation_cost: 50000, length: 10 days}

market:
  ppa: {target_mwh: 30000, price: 80, excess_price: 15, penalty: 50}
  discount_rate: 0.07

policies:
  reactive: {type: reactive, monitors: none}
  aomo: {type: aomo, freeze: 100 days}
  ppa_roa: {type: ppa_roa, step: 14 days}
  clairvoyant: clairvoyant
