version: 1
extends: suite_jack_up
name: Wrong beliefs
description: >-
  Thirty turbines offshore with alarm monitors, and a jack-up that is called once two jobs wait.
  Policies are told that parts last 40% longer than they do, and that the monitors catch 90% of
  failures, when they catch 60%. Every input but the weather is assumed.

turbines:
  nrel5:
    components:
      gearbox:
        wear: {scale: 10 years, shape: 3}
        monitor: &cms
          model: alarm
          detects: 0.6
          warning: 6 months
          false_alarms: 0.2 / year
          check: {cost: 5000, work: 4 h, crew: boat}
      pitch_drive:
        wear: {model: weibull, scale: 5 years, shape: 3}
        monitor: *cms

crews:
  jack_up: {charter: {after_jobs: 2}}

policies:
  reactive:                        # in the suite, every policy holds the beliefs of the first
    believes:
      gearbox: {wear: {scale: 14 years}, monitor: {detects: 0.9}}
      pitch_drive: {wear: {scale: 7 years}, monitor: {detects: 0.9}}
