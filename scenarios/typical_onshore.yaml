# Money is in 2024 US dollars. [W] marks a figure from the land-based `default` library of NREL's
# WOMBAT 0.13.5, [C] one from Carroll, McDonald and McMillan (Wind Energy 19, 2016), and [E] one from
# the scoring of EDP's open data challenge. Everything that is not marked is assumed.
version: 1
name: A typical onshore farm
description: >-
  A hundred turbines of 3.4 MW on MERRA-2 wind from West Texas, with small faults, a yearly service,
  and major parts that wear out and have alarm monitors. Small faults follow NREL's WOMBAT library.
  The major parts' lives, the monitors' claims and the crane are assumed; the scenario's file marks
  each input. Each published policy has the best of a few settings that were tried.
start: 2004-01-01
duration: 20 years
replications: 4
seed: 1
currency: USD

sites:
  plain:
    turbine: iea34
    count: 100
    weather: {file: west_texas, wind_height: 50 m, shear: 0.22}
    utc_offset: -6 h
    visit_cost: 120000             # bringing a large crane; small jobs have `visit: false`

turbines:
  iea34:
    power_curve: IEA_Reference_3.4MW_130                                    # [W]
    hub_height: 110 m
    stop_cost: 15000               # moving the crane to a turbine for planned work
    components:
      minor_fault:                 # rate, cost and work: [W], over all its subassemblies
        wear: {model: weibull, rate: 3.3 / year}
        corrective: {cost: 370, work: 8 h, lead_time: 12 h, crew: technicians, visit: false}
      major_fault:                 # likewise [W]; the wait for parts is assumed
        wear: {model: weibull, rate: 0.38 / year}
        corrective: {cost: 3600, work: 26 h, lead_time: 7 days, crew: technicians, visit: false}
      gearbox:
        wear: {model: weibull, scale: 18 years, shape: 2}
        monitor: &vibration        # warning: 5 to 6 months in Carroll, Koukoura et al. (2019)
          model: alarm
          detects: 0.7
          warning: 5 months
          false_alarms: 0.2 / year
          check: {cost: 5000, work: 4 h, crew: technicians, visit: false}   # cost: [E]
          yearly_cost: 600
        # Repair: about [C]'s EUR 230,000 of materials. Work in time saves the housing and gears.
        corrective: {cost: 330000, work: 60 h, lead_time: 45 days, crew: crane}
        preventive: {cost: 150000, work: 40 h, lead_time: 30 days, crew: crane}
      generator:
        wear: {model: weibull, scale: 22 years, shape: 1.8}
        monitor: *vibration
        corrective: {cost: 164000, work: 40 h, lead_time: 30 days, crew: crane}   # cost: [W]
        preventive: {cost: 60000, work: 24 h, lead_time: 30 days, crew: crane}
      main_bearing:
        wear: {model: weibull, scale: 28 years, shape: 2.2}
        monitor: *vibration
        corrective: {cost: 160000, work: 60 h, lead_time: 60 days, crew: crane}   # cost: [W]
        preventive: {cost: 110000, work: 48 h, lead_time: 30 days, crew: crane}
      blades:                      # lightning and cracks, which no monitor here foresees
        wear: {model: weibull, rate: 0.005 / year}
        corrective: {cost: 308000, work: 48 h, lead_time: 90 days, crew: crane}   # cost: [W]
    services:                      # cost and work: [W]
      annual:
        {cost: 1450, work: 48 h, crew: technicians, visit: false, stops_turbine: while_working}

crews:                             # hours and wind limits: [W]
  technicians: {count: 5, shift: "07:00-19:00", max_wind: 16 m/s}
  crane: {count: 2, shift: "07:00-19:00", max_wind: 9 m/s, day_rate: 8000}

fixed_costs:                       # [W]
  management: {per_kw_year: 12.4}
  technicians: {per_kw_year: 6.4}

market: {price: 40}

policies:                          # the first is the baseline
  reactive: {type: reactive, monitors: none}
  scheduled: {type: scheduled, interval: 14 years, mode: age, components: [gearbox],
    monitors: none}
  on_alarm: {type: on_alarm}
  lookahead: {type: lookahead}     # the slowest, so not last, where it would leave a core idle
  static_cbm: {type: static_cbm, decide_every: 1 year}
  byon_cbm: {type: byon_cbm, decide_every: 1 year}
  tian_thresholds: {type: tian_thresholds, decide_every: 30 days, d1: 0.15, d2: 0.1,
    share_visits: false}
  aomo: {type: aomo, freeze: 28 days}
  ppa_roa: {type: ppa_roa, step: 28 days, alarm: 0.2}
