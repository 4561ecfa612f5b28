# Money is in 2024 US dollars. [W] marks a figure from the fixed-bottom `default` library of NREL's
# WOMBAT 0.13.5, and [C] one from the COREWIND project. Everything that is not marked is assumed.
version: 1
name: A typical fixed-bottom offshore farm
description: >-
  Fifty turbines of 12 MW in the New York Bight, on ERA5 wind and waves. Small faults, vessels,
  cables and fixed costs follow NREL's WOMBAT library, but here a failure stops its turbine. The
  major parts wear out, have alarm monitors and need a jack-up. Their lives and the monitors' claims
  are assumed; the scenario's file marks each input.
start: 2001-01-01
duration: 20 years
replications: 6
seed: 1
currency: USD

sites:
  farm:
    turbine: offshore12
    count: 50
    weather: {file: new_york_bight, wind_height: 10 m, shear: 0.1}
    utc_offset: -5 h
    distance: 30 km                # from the CTVs' base [W]
    grid:                          # rates, costs and work: [W], over each asset's kinds of failure
      array:
        strings: 5
        wear: {model: weibull, rate: 0.041 / year}
        corrective: {cost: 143000, work: 287 h, crew: cable_ship}
        output_when_failed: 1      # as [W] has it: as though each string were a ring
      substation:
        wear: {model: weibull, rate: 0.21 / year}
        corrective: {cost: 9100, work: 14 h, crew: ctv, technicians: 3, priority: 0}
        output_when_failed: 0.5    # one of two transformers
        services:
          inspection: {cost: 680, work: 24 h, crew: ctv, technicians: 3, months: [7],
            stops_turbine: while_working}
      export:
        wear: {model: weibull, rate: 0.02 / year}
        corrective: {cost: 41000, work: 60 h, crew: cable_ship, priority: 0}

turbines:
  offshore12:
    power_curve: 2020ATB_NREL_Reference_12MW_214
    hub_height: 136 m
    components:
      minor_fault:                 # rate, cost and work: [W], over all its subassemblies
        wear: {model: weibull, rate: 3.1 / year}
        corrective: {cost: 1560, work: 14.5 h, crew: ctv, technicians: 2}   # technicians: [C]
      major_fault:                 # likewise
        wear: {model: weibull, rate: 0.6 / year}
        corrective: {cost: 7300, work: 33 h, crew: ctv, technicians: 3}
      # From new, the five below need about 0.08 lifts a turbine-year. [W] has 0.1, all at random.
      gearbox:
        wear: {model: weibull, scale: 30 years, shape: 2}
        monitor: &vibration        # warning: 5 to 6 months in Carroll, Koukoura et al. (2019)
          model: alarm
          detects: 0.7
          warning: 5 months
          false_alarms: 0.2 / year
          check: {cost: 5000, work: 4 h, crew: ctv, technicians: 2}
          yearly_cost: 1500
        corrective: {cost: 900000, work: 144 h, lead_time: 45 days, crew: jack_up}
        preventive: {cost: 500000, work: 110 h, lead_time: 30 days, crew: jack_up}
      generator:
        wear: {model: weibull, scale: 30 years, shape: 1.8}
        monitor: *vibration
        corrective: {cost: 259000, work: 244 h, lead_time: 30 days, crew: jack_up}   # cost, work: [W]
        preventive: {cost: 150000, work: 170 h, lead_time: 30 days, crew: jack_up}
      main_bearing:
        wear: {model: weibull, scale: 35 years, shape: 2.2}
        monitor: *vibration
        corrective: {cost: 254000, work: 144 h, lead_time: 60 days, crew: jack_up}   # cost, work: [W]
        preventive: {cost: 180000, work: 120 h, lead_time: 30 days, crew: jack_up}
      converter:                   # it fails without warning
        wear: {model: weibull, rate: 0.02 / year}
        corrective: {cost: 60000, work: 170 h, crew: jack_up}                        # [W]
      blades:                      # lightning and cracks, which no monitor here foresees
        wear: {model: weibull, rate: 0.003 / year}
        corrective: {cost: 488000, work: 288 h, lead_time: 90 days, crew: jack_up}   # cost: [W]
    services:                      # cost and work: [W]
      annual: {cost: 2300, work: 48 h, crew: ctv, technicians: 3, months: [5, 6, 7, 8, 9],
        stops_turbine: while_working}
      subsea: {cost: 550, work: 6 h, crew: diving, every: 2 years, first: 2002-06-01,
        stops_turbine: false}

crews:                             # all [W], but for the seats and the jack-up's mobilisation
  ctv: {count: 3, shift: "07:00-19:00", max_wave: 2 m, speed: 37 km/h, transfer: 15 min, seats: 12,
    day_rate: 3200, charter: all_year}
  jack_up:
    max_wind: 10 m/s
    max_wave: 2 m
    distance: 0 km                 # it stays in the field
    day_rate: 400000
    charter: {model: on_demand, mobilisation: 30 days, mobilisation_cost: 1000000, length: 20 days}
  cable_ship:
    max_wave: 2 m
    distance: 0 km
    day_rate: 241000
    charter: {model: on_demand, mobilisation: 14 days, length: 10 days}
  diving:
    shift: "07:00-19:00"
    max_wave: 2 m
    distance: 0 km
    day_rate: 30700
    charter: {model: on_demand, mobilisation: 15 days, length: 4 days}

fixed_costs:                       # [W]
  management: {per_kw_year: 23.5}
  insurance: {per_kw_year: 14.3}
  technicians: {per_kw_year: 5.1}
  lease: {per_kw_year: 2.7}
  base: {per_kw_year: 1.7, per_year: 300000}

market: {price: 120}

policies:                          # the first is the baseline
  reactive: {type: reactive, monitors: none}
  on_alarm: {type: on_alarm}
  aomo: {type: aomo, freeze: 28 days}
  lookahead: {type: lookahead}
  lookahead_no_cms: {type: lookahead, monitors: none}   # shows what planning alone is worth
