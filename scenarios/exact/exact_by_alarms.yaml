version: 1
extends: exact_dear_downtime
name: Two parts known by their alarms
description: >-
  A world small enough to solve exactly, with alarms that can be false and a check for them. Work
  takes no time and needs no notice. Every input is made up.

sites:
  farm: {count: 2}

turbines:
  small:
    components:
      part:
        monitor:
          model: alarm
          detects: 0.7
          warning: 45 days
          warning_spread: 0
          false_alarms: 0.5 / year
          check: {cost: 3000, visit: false}

policies:
  optimum: {decide_every: 15 days}
