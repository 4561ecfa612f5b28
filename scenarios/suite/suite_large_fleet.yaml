version: 1
extends: west_texas
name: Large fleet
description: >-
  West Texas: 100 turbines onshore with Weibull wear, dear visits and stops, and a flat price. Its
  monitors are good, but four fifths of their error is a lasting bias, which is assumed.
replications: 4

turbines:
  ge15:
    components:
      rotor: &biased {monitor: {persistence: 0.8}}
      main_bearing: *biased
      gearbox: *biased
      generator: *biased
