small_fleet:
  version: 1
  name: Small fleet
  description: The five turbines of Tian et al. (2011), with that paper's monitors, whose errors are
    new each day. They stand in West Texas, and sell at a flat price.
  start: '2004-01-01T00:00:00'
  duration: 20 years
  warm_up: 0 h
  replications: 2
  seed: 1
  currency: USD
  sites:
    mesa:
      turbine: ge15
      count: 5
      weather: {file: west_texas, wind_height: 50 m, shear: 0.22, years: sampled}
      visit_cost: 50000.0
      utc_offset: -6 h
      age: 0 h
      grid: {}
  turbines:
    ge15:
      power_curve: DOE_GE_1.5MW_77
      hub_height: 80 m
      stop_cost: 25000.0
      components:
        rotor:
          wear: {clock: running, model: weibull, scale: 3000 days, shape: 3.0}
          monitor: {yearly_cost: 500.0, model: life_prediction, error: 0.12, persistence: 0.0, interval: 1
              day}
          corrective: {cost: 112000.0, work: 32 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true}
          preventive: {cost: 28000.0, work: 12 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true, stop_on_order: false}
          output_when_failed: 0.0
        main_bearing:
          wear: {clock: running, model: weibull, scale: 3750 days, shape: 2.0}
          monitor: {yearly_cost: 500.0, model: life_prediction, error: 0.1, persistence: 0.0, interval: 1
              day}
          corrective: {cost: 60000.0, work: 24 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true}
          preventive: {cost: 15000.0, work: 10 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true, stop_on_order: false}
          output_when_failed: 0.0
        gearbox:
          wear: {clock: running, model: weibull, scale: 2400 days, shape: 3.0}
          monitor: {yearly_cost: 500.0, model: life_prediction, error: 0.12, persistence: 0.0, interval: 1
              day}
          corrective: {cost: 152000.0, work: 40 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true}
          preventive: {cost: 38000.0, work: 16 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true, stop_on_order: false}
          output_when_failed: 0.0
        generator:
          wear: {clock: running, model: weibull, scale: 3300 days, shape: 2.0}
          monitor: {yearly_cost: 500.0, model: life_prediction, error: 0.1, persistence: 0.0, interval: 1
              day}
          corrective: {cost: 100000.0, work: 24 h, lead_time: 30 days, crew: crane, technicians: 0,
            stops_turbine: true}
          preventive: {cost: 25000.0, work: 10 h, lead_time: 30 days, crew: technicians, technicians: 0,
            stops_turbine: true, stop_on_order: false}
          output_when_failed: 0.0
      services: {}
  crews:
    technicians:
      count: 2
      shift: 07:00-19:00
      max_wind: 18 m/s
      limits: {}
      day_rate: 0.0
      transfer: 0 h
      least_work: 1 h
    crane:
      count: 2
      shift: 07:00-19:00
      max_wind: 10 m/s
      limits: {}
      day_rate: 4000.0
      transfer: 0 h
      least_work: 1 h
  spares: {}
  market: {price: 50.0}
  forecast: {model: climatology}
  policies:
    reactive: {type: reactive, monitors: none}
    scheduled: {type: scheduled, monitors: none, interval: 1240 days, mode: block}
    static_cbm:
      type: static_cbm
      monitors: {}
      decide_every: 312 days
    byon_cbm:
      type: byon_cbm
      monitors: {}
      decide_every: 364 days
      algorithm: 2
      values: yearly
    byon_dp:
      type: byon_dp
      monitors: {}
      decide_every: 143 days
    tian_thresholds:
      type: tian_thresholds
      monitors: {}
      d1: 0.216
      d2: 7.4e-07
      share_visits: true
      decide_every: 10 days
    aomo:
      type: aomo
      monitors: {}
      freeze: 33 days
      reliability: 0.349
      criticality: 92.0
      solver: auto
      gap: 0.005
      node_limit: 1000
      opportunistic: true
      preventive: true
      closed_above: 0.9
    apmi:
      type: apmi
      monitors: {}
      freeze: 79 days
      reliability: 0.309
      solver: auto
      gap: 0.005
      node_limit: 1000
    ppa_roa:
      type: ppa_roa
      monitors: {}
      step: 3.71 days
      alarm: 0.0314
      together: true
      opportunities: 24
      paths: 100
      use_contract: true
      repair_at_year_end: false
    lookahead:
      type: lookahead
      monitors: {}
      to_the_end: true
    clairvoyant:
      type: clairvoyant
      monitors: {}
      to_the_end: true
