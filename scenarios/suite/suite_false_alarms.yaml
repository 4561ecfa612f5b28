version: 1
extends: starter
name: False alarms
description: >-
  Thirty turbines onshore whose parts hardly wear out. Alarms from SCADA data catch half of the
  failures two months ahead, and most alarms are false. Only the gearbox has a check, and it draws on
  a stock of one spare. Every input but the wind is assumed.
duration: 15 years
replications: 10

sites:
  farm: {count: 30, visit_cost: 10000}

turbines:
  ge15:
    components:
      gearbox:
        wear: {shape: 1.5}
        monitor:
          model: alarm
          detects: 0.5
          warning: 2 months
          warning_spread: 0.6
          false_alarms: 1.5 / year
          check: {cost: 5000, work: 6 h, visit: false}
        corrective: {lead_time: 7 days, spare: gearbox}
        preventive: {lead_time: 7 days, spare: gearbox}
      generator:
        wear: {shape: 1.3}
        monitor: {model: alarm, detects: 0.5, warning: 2 months, false_alarms: 0.3 / year}
        corrective: {lead_time: 14 days}
        preventive: {lead_time: 14 days}

spares:
  gearbox: {stock: 1, lead_time: 60 days, holding_cost: 5000}
