version: 1
name: West Texas
description: >-
  Twenty years of a 150 MW farm on MERRA-2 wind. Part lives, prediction errors, lead times, and
  the costs of parts, stops and visits are from Tian et al. (2011). Assumed: working hours, crews,
  their limits and day rate, the monitors' cost, and the price of energy. No policy is tuned to
  this farm.
start: 2004-01-01
duration: 20 years
replications: 6
seed: 1
currency: USD

sites:
  mesa:
    turbine: ge15
    count: 100
    weather: {file: west_texas, wind_height: 50 m, shear: 0.22}
    utc_offset: -6 h
    visit_cost: 50000

turbines:
  ge15:
    power_curve: DOE_GE_1.5MW_77
    hub_height: 80 m
    stop_cost: 25000
    components:                    # every `work`, `crew` and `yearly_cost` is assumed
      rotor:
        wear: {model: weibull, scale: 3000 days, shape: 3}
        monitor: {model: life_prediction, error: 0.12, yearly_cost: 500}
        corrective: {cost: 112000, work: 32 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 28000, work: 12 h, lead_time: 30 days, crew: crane}
      main_bearing:
        wear: {model: weibull, scale: 3750 days, shape: 2}
        monitor: {model: life_prediction, error: 0.10, yearly_cost: 500}
        corrective: {cost: 60000, work: 24 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 15000, work: 10 h, lead_time: 30 days, crew: crane}
      gearbox:
        wear: {model: weibull, scale: 2400 days, shape: 3}
        monitor: {model: life_prediction, error: 0.12, yearly_cost: 500}
        corrective: {cost: 152000, work: 40 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 38000, work: 16 h, lead_time: 30 days, crew: crane}
      generator:
        wear: {model: weibull, scale: 3300 days, shape: 2}
        monitor: {model: life_prediction, error: 0.10, yearly_cost: 500}
        corrective: {cost: 100000, work: 24 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 25000, work: 10 h, lead_time: 30 days, crew: technicians}

crews:                             # all assumed
  technicians: {count: 2, shift: "07:00-19:00", max_wind: 18 m/s}
  crane: {count: 2, shift: "07:00-19:00", max_wind: 10 m/s, day_rate: 4000}

market: {price: 50}                # per MWh; assumed

policies:                          # the first is the baseline
  reactive: {type: reactive, monitors: none}
  scheduled: {type: scheduled, interval: 4 years, monitors: none}
  static_cbm: {type: static_cbm}
  byon_cbm: {type: byon_cbm}
  tian_thresholds: {type: tian_thresholds, d1: 0.1585, d2: 3.4145e-6}
  aomo: {type: aomo}
  ppa_roa: {type: ppa_roa}
  lookahead: {type: lookahead}
