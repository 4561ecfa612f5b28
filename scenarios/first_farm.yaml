# A small farm to make your own. Every cost and life here is assumed.
# `windsim check scenario.yaml` finds mistakes, and `windsim schema` lets an editor complete keys.
version: 1
name: A small farm with alarm monitors
duration: 20 years                 # a duration always carries its unit
replications: 10                   # more replications give narrower intervals
seed: 1
currency: USD

sites:
  farm:
    turbine: ge15
    count: 20
    # A bundled series, or your own CSV of time and wind speed. Paths are relative to this file.
    weather: {file: west_texas, wind_height: 50 m, shear: 0.22}
    utc_offset: -6 h               # the series is in UTC; shifts follow local time
    visit_cost: 20000              # once for each deployment, however many jobs it does

turbines:
  ge15:
    power_curve: DOE_GE_1.5MW_77   # a name in NREL's archive, or a CSV of wind speed and power
    hub_height: 80 m
    stop_cost: 5000                # once for each stop made only for preventive work
    components:
      gearbox:
        wear: {model: weibull, scale: 2400 days, shape: 3}                  # the truth
        monitor: &cms                                                       # what policies see
          model: alarm
          detects: 0.7             # the share of failures that an alarm comes before
          warning: 4 months        # the mean time from the alarm to the failure
          false_alarms: 0.2 / year
          check: {cost: 3000, work: 4 h, visit: false}    # tells a true alarm from a false one
          yearly_cost: 500
        corrective: {cost: 152000, work: 40 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 38000, work: 16 h, lead_time: 30 days, crew: crane}
      generator:
        wear: {model: weibull, scale: 3300 days, shape: 2}
        monitor: *cms
        corrective: {cost: 100000, work: 30 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 25000, work: 12 h, lead_time: 30 days, crew: crane}

crews:
  crane: {count: 1, shift: "07:00-19:00", max_wind: 10 m/s, day_rate: 4000}

market: {price: 50}                # per MWh

policies:                          # the first is the baseline
  reactive: {type: reactive, monitors: none}
  scheduled: {type: scheduled, interval: 4 years, monitors: none}
  tian_thresholds: {type: tian_thresholds}
  on_alarm: {type: on_alarm}       # check each alarm, and replace at the first chance
  lookahead: {type: lookahead}     # windsim's own planner
