version: 1
extends: starter
name: No monitors
description: >-
  Twenty turbines onshore with Weibull wear, of which only the ages are known. Every input but the
  wind is assumed.
replications: 12

turbines:
  ge15:
    components:
      gearbox: &blind {monitor: {model: none}}
      generator: *blind
