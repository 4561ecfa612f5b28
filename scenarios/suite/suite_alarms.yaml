version: 1
extends: starter
name: Alarms
description: >-
  Forty turbines onshore with a vibration CMS that catches most failures months ahead, and has a few
  false alarms that a cheap check exposes. Every input but the wind is assumed.
duration: 15 years
replications: 10

sites:
  farm: {count: 40, visit_cost: 40000}

turbines:
  ge15:
    components:
      gearbox:
        monitor: &cms
          model: alarm
          detects: 0.75
          warning: 5 months
          false_alarms: 0.2 / year
          check: {cost: 3000, work: 4 h, visit: false}
          yearly_cost: 750
      generator: {monitor: *cms}
