version: 1
name: An offshore farm under a power purchase agreement
description: >-
  Does knowing the contract pay? The same real-option policy runs with and without it, on ERA5 wind
  and waves in the New York Bight. The target is near the farm's mean output, so some years fall
  short and some run over. Every other input is assumed.
start: 2001-01-01
duration: 20 years
replications: 24
seed: 1
currency: USD

sites:
  bight:
    turbine: nrel5
    count: 20
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.11}
    utc_offset: -5 h
    visit_cost: 40000

turbines:
  nrel5:
    power_curve: NREL_Reference_5MW_126
    hub_height: 90 m
    components:
      main_bearing:
        wear: {model: usage, cycles: 2.5e7, shape: 3, rated_rpm: 12.1, rated_wind: 11.4 m/s}
        monitor: {model: life_prediction, alarm_cycles: 1.5e6, error: 0.3, persistence: 0.8, yearly_cost: 2000}
        corrective: {cost: 260000, work: 60 h, lead_time: 45 days, crew: vessel}
        preventive: {cost: 150000, work: 20 h, lead_time: 14 days, crew: vessel}

crews:
  vessel: {count: 2, shift: "06:00-18:00", max_wave: 1.5 m, max_wind: 15 m/s, day_rate: 6000}

market:
  ppa: {target_mwh: 450000, price: 80, excess_price: 15, penalty: 50, year_starts: 04-01, escalation: 0.02}
  discount_rate: 0.07

policies:
  as_delivered: {type: ppa_roa, step: 7 days, use_contract: false}
  roa: {type: ppa_roa, step: 7 days}
  reactive: {type: reactive, monitors: none}
