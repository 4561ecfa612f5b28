version: 1
extends: starter
name: Poor monitors
description: >-
  Twenty turbines onshore with Weibull wear and cheap visits. Predictions are out by 35% of a life,
  nearly all of it a lasting bias. Every input but the wind is assumed.
replications: 10

sites:
  farm: {visit_cost: 2000}

turbines:
  ge15:
    components:
      gearbox: &poor {monitor: {error: 0.35, persistence: 0.9}}
      generator: *poor
