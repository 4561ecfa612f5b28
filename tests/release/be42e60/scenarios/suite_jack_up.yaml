version: 1
name: Jack-up
description: >-
  Thirty turbines offshore whose gearboxes need a jack-up vessel, chartered on demand at great cost,
  while their pitch drives need only a boat. Every input but the weather is assumed.
start: 2001-01-01
duration: 20 years
replications: 8
seed: 1
currency: USD

sites:
  bight:
    turbine: nrel5
    count: 30
    distance: 40 km
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11}
    utc_offset: -5 h

turbines:
  nrel5:
    power_curve: NREL_Reference_5MW_126
    hub_height: 90 m
    components:
      gearbox:
        wear: {model: weibull, scale: 11 years, shape: 2.5}
        monitor: {model: life_prediction, alarm: 18 months, error: 0.25, persistence: 0.8}
        corrective: {cost: 500000, work: 60 h, lead_time: 60 days, crew: jack_up}
        preventive: {cost: 250000, work: 30 h, lead_time: 60 days, crew: jack_up}
      pitch_drive:
        wear: {model: signal, period: 1 week, threshold: 3, drift_mean: 0.012, drift_sd: 0.004, noise: 0.04}
        monitor: {model: signal}
        corrective: {cost: 60000, work: 24 h, lead_time: 14 days, crew: boat}
        preventive: {cost: 20000, work: 10 h, lead_time: 14 days, crew: boat}

crews:
  boat: {count: 2, shift: "07:00-19:00", max_wave: 1.5 m, speed: 37 km/h, transfer: 15 min, day_rate: 4000}
  jack_up:
    max_wave: 2 m
    max_wind: 12 m/s
    speed: 16 km/h
    day_rate: 80000
    charter: {model: on_demand, mobilisation: 45 days, mobilisation_cost: 400000, length: 14 days}

market: {price: 80}

policies:
  reactive: {type: reactive}
