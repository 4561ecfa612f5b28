version: 1
name: Yildirim et al. (2017), opportunistic scheduling
description: >-
  The first study in Yildirim, Gebraeel and Sun's paper on integrated predictive analytics and
  optimisation for wind farms, at a visit cost of 12 c_p. Its bearing and wind data are not public.
  Assumed: a signal with a mean life of 206 days and 37% failed by day 136 (its tables imply about
  190 days and a third),
  a steady 0.62 MW, no labour limit, and the warm-up.
duration: 320 days
warm_up: 640 days
replications: 10
seed: 1
currency: USD

sites:
  farm: {turbine: steady, count: 100, weather: {wind_speed: 8 m/s}, visit_cost: 48000}

turbines:
  steady:
    power_curve: {wind_speed: [3, 25], power_kw: [620, 620]}
    components:
      bearing:
        wear:
          model: signal
          period: 2 days
          threshold: 3.0
          drift_mean: 0.037
          drift_sd: 0.016
          least_drift: 0.00925
          noise: 0.08
        monitor: {model: signal, prognosis: inverse_gaussian}
        # An hour short of a period, so that each period's work is a visit of its own.
        corrective: {cost: 16000, work: 47 h}
        preventive: {cost: 4000, work: 47 h}

market: {price: 25}

policies:
  reactive: {<<: &plan {type: aomo, period: 2 days, horizon: 200 days, freeze: 16 days}, preventive: false}
  periodic: {<<: *plan, window: [130 days, 142 days]}
  non_opportunistic: {<<: *plan, opportunistic: false}
  aomo: *plan
