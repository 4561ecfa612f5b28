version: 1
name: Three turbines in a steady wind
duration: 2 years
replications: 3

sites:
  farm: {turbine: small, count: 3, weather: {wind_speed: 8 m/s}, visit_cost: 4000}

turbines:
  small:
    power_curve: {wind_speed: [4, 8, 13, 25], power_kw: [75, 875, 3000, 3000]}
    components:
      gearbox:
        wear: {model: weibull, scale: 500 days, shape: 3}
        monitor: {model: life_prediction, error: 0.1}
        corrective: {cost: 150000, work: 40 h, lead_time: 30 days, crew: crane}
        preventive: {cost: 30000, work: 16 h, lead_time: 10 days, crew: crane}

crews:
  crane: {count: 1, day_rate: 4000}

market: {price: 50}

policies:
  reactive: {type: reactive, monitors: none}
  scheduled: {type: scheduled, interval: 1 year}
