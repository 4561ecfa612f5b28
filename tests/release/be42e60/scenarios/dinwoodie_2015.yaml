version: 1
name: Dinwoodie et al. (2015), the offshore reference case
description: >-
  The base case of Dinwoodie, Endrerud, Hofmann, Martin and Sperstad, Wind Engineering 39 (2015), as
  given second-hand by NREL's code-comparison slides and its wombat package. The paper's FINO 1
  weather is not available, so ERA5 in the New York Bight stands in. Assumed: the price, the hub
  height and shear, 12 seats on a transfer vessel, the heavy-lift vessel's speed (given as 13 to
  20 km/h), and services spread over the year.
start: 2001-01-01
duration: 10 years
replications: 10
seed: 1
currency: GBP

sites:
  farm:
    turbine: v90
    count: 80
    distance: 50 km
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11}
    utc_offset: -5 h

turbines:
  v90:
    power_curve:
      wind_speed: [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 25]
      power_kw: [75, 187, 348, 574, 875, 1257, 1688, 2118, 2514, 2817, 2958, 2994, 2999, 3000, 3000]
    hub_height: 80 m
    components:
      manual_reset:
        wear: {model: weibull, rate: 7.5 / year}
        corrective: {work: 3 h, technicians: 2, crew: transfer}
      minor_repair:
        wear: {model: weibull, rate: 3 / year}
        corrective: {cost: 1000, work: 7.5 h, technicians: 2, crew: transfer}
      medium_repair:
        wear: {model: weibull, rate: 0.275 / year}
        corrective: {cost: 18500, work: 22 h, technicians: 3, crew: transfer}
      major_repair:
        wear: {model: weibull, rate: 0.04 / year}
        corrective: {cost: 73500, work: 26 h, technicians: 4, crew: field_support}
      major_replacement:
        wear: {model: weibull, rate: 0.08 / year}
        corrective: {cost: 334500, work: 52 h, technicians: 5, crew: heavy_lift}
    services:
      annual_service: {cost: 18500, work: 60 h, technicians: 3, crew: transfer}

technicians: {count: 20, yearly_cost: 80000}

crews:
  transfer:
    count: 3
    shift: "07:00-19:00"
    max_wave: 1.5 m
    speed: 37 km/h
    transfer: 15 min
    seats: 12
    day_rate: 1750
    charter: all_year
  field_support:
    shift: "07:00-19:00"
    max_wave: 1.5 m
    speed: 22 km/h
    transfer: 30 min
    day_rate: 9500
    charter: {model: on_demand, mobilisation: 21 days, length: 28 days}
  heavy_lift:
    max_wave: 2 m
    max_wind: 10 m/s
    speed: 16.5 km/h
    transfer: 15 min
    day_rate: 150000
    charter: {model: on_demand, mobilisation: 60 days, mobilisation_cost: 500000, length: 30 days}

market: {price: 90}

policies:
  reactive: {type: reactive}
