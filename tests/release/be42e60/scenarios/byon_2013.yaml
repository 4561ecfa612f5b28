version: 1
name: Byon (2013), 100 gearboxes
description: >-
  Matrix P2 and Table 3 of Byon, IIE Transactions 45 (2013). The paper's Mesonet weather is not
  available, so MERRA-2 wind at 80 m stands in. Assumed: the 1.5 MW turbine, the medium lead times,
  a week of work for the three heavy repairs and for major work, and the two scheduled dates.
start: 2004-01-01
duration: 20 years
replications: 6
seed: 1
currency: USD

sites:
  farm:
    turbine: ge15
    count: 100
    weather: {file: west_texas, wind_height: 50 m, shear: 0.22}

turbines:
  ge15:
    power_curve: DOE_GE_1.5MW_77
    hub_height: 80 m
    components:
      gearbox:
        wear:
          model: markov
          period: 1 week
          modes: [oil_system, sealing, not_specified, gearwheels, bearings]
          matrix:   # to normal, alert, alarm, and then to each failure mode
            normal: [0.95, 0.04, 0.005, 0.004, 0.001, 0, 0, 0]
            alert: [0, 0.95, 0.03, 0.006, 0.001, 0.007, 0.002, 0.004]
            alarm: [0, 0, 0.96, 0.01, 0.002, 0.015, 0.003, 0.01]
        monitor: {model: inspection, cost: 313}
        corrective:
          oil_system: {cost: 12279, lead_time: 1 week, max_wind: 18 m/s}
          sealing: {cost: 12279, lead_time: 2 weeks, max_wind: 18 m/s}
          not_specified: {cost: 61394, lead_time: 6 weeks, work: 1 week, max_wind: 12 m/s}
          gearwheels: {cost: 122787, lead_time: 6 weeks, work: 1 week, max_wind: 10 m/s}
          bearings: {cost: 122787, lead_time: 6 weeks, work: 1 week, max_wind: 10 m/s}
        preventive:
          major: {to: normal, cost: 12820, work: 1 week, max_wind: 12 m/s, stop_on_order: true}
          minor: {to: alert, cost: 4273, max_wind: 18 m/s, stop_on_order: true}

market: {price: 50}

policies:
  scheduled: {type: scheduled, dates: [02-15, 08-15]}   # six months apart, one in the calmest month
  static: {type: static_cbm}
  dynamic: {type: byon_cbm}
  adjusted: {type: byon_cbm, algorithm: 2}
  exact: {type: byon_dp}
