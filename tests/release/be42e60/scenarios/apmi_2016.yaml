version: 1
name: Yildirim et al. (2016), repeated maintenance
description: >-
  The comparison in Yildirim, Sun and Gebraeel, "Sensor-driven condition-based generator maintenance
  scheduling", part I. Only maintenance cost counts, so energy has no price. Its bearing data are not
  public. Assumed: a signal fitted to two facts that its tables imply and that no policy affects (a
  mean life of 85 weeks, and 37% failed by week 67), a week for each job, three crews, and the warm-up.
duration: 48 weeks
warm_up: 192 weeks
replications: 10
seed: 1
currency: USD

sites:
  fleet: {turbine: generator, count: 54, weather: {wind_speed: 8 m/s}}

turbines:
  generator:
    power_curve: {wind_speed: [3, 25], power_kw: [1000, 1000]}
    components:
      bearing:
        wear:
          model: signal
          period: 1 week
          threshold: 3.0
          drift_mean: 0.0389
          drift_sd: 0.0108
          noise: 0.08
        monitor: {model: signal, prognosis: inverse_gaussian}
        corrective: {cost: 800000, work: 1 week, crew: labour}
        preventive: {cost: 200000, work: 1 week, crew: labour}

crews:
  labour: {count: 3}

policies:
  periodic: {<<: &plan {type: apmi, period: 1 week, horizon: 110 weeks, freeze: 8 weeks}, window: [66 weeks, 69 weeks]}
  weibull: {<<: *plan, monitors: none}
  apmi: *plan
