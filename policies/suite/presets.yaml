# The rivals, tuned for each world by `windsim suite --budget N`: 10 for the three worlds with alarm
# monitors and for those of `--drawn 12 --seed 12`, and 20 for the rest.
version: 1
worlds:
  alarms:
    scheduled: {type: scheduled, interval: 3 years, monitors: none}
    on_alarm: {type: on_alarm, check: true}
    static_cbm: {type: static_cbm, decide_every: 79 days}
    byon_cbm: {type: byon_cbm, decide_every: 169 days, algorithm: 1, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 61 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.079, d2: 0.0079, share_visits: true}
    aomo: {type: aomo, freeze: 33 days, reliability: 0.349, criticality: 92.0}
    apmi: {type: apmi, freeze: 63 days, reliability: 0.694}
    ppa_roa: {type: ppa_roa, step: 9 days, alarm: 0.00207, together: false}
  contract:
    scheduled: {type: scheduled, interval: 1050 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 46 days}
    byon_cbm: {type: byon_cbm, decide_every: 55 days, algorithm: 1, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 46 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0071, d2: 1.59e-05, share_visits: false}
    aomo: {type: aomo, freeze: 14 days, reliability: 0.631, criticality: 1140.0}
    apmi: {type: apmi, reliability: 0.5}
    ppa_roa: {type: ppa_roa, step: 5 days, alarm: 0.117, together: true}
  dear_visits:
    scheduled: {type: scheduled, interval: 77 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 12 days}
    byon_cbm: {type: byon_cbm, decide_every: 14 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 11 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0334, d2: 2.2e-05, share_visits: true}
    aomo: {type: aomo, freeze: 8 days, reliability: 0.747, criticality: 32.4}
    apmi: {type: apmi, freeze: 9 days, reliability: 0.979}
    ppa_roa: {type: ppa_roa, step: 8 days, alarm: 0.0073, together: true}
  false_alarms:
    scheduled: {type: scheduled, interval: 2850 days, monitors: none}
    on_alarm: {type: on_alarm, check: true}
    static_cbm: {type: static_cbm, decide_every: 357 days}
    byon_cbm: {type: byon_cbm, decide_every: 323 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 61 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.73, d2: 6.6e-09, share_visits: false}
    aomo: {type: aomo, reliability: 0.5}
    apmi: {type: apmi, reliability: 0.5}
    ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
  few_crews:
    scheduled: {type: scheduled, interval: 324 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 7 days}
    byon_cbm: {type: byon_cbm, decide_every: 7 days, algorithm: 1, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 14 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0087, d2: 7.7e-05, share_visits: true}
    aomo: {type: aomo, freeze: 7 days, reliability: 0.532, criticality: 273.0}
    apmi: {type: apmi, freeze: 8 days, reliability: 0.458}
    ppa_roa: {type: ppa_roa, step: 7 days, alarm: 0.00586, together: false}
  harsh_seas:
    scheduled: {type: scheduled, interval: 500 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 10 days}
    byon_cbm: {type: byon_cbm, decide_every: 28 days, algorithm: 1, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 7 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.051, d2: 1.28e-05, share_visits: false}
    aomo: {type: aomo, freeze: 10 days, reliability: 0.155, criticality: 10.5}
    apmi: {type: apmi, freeze: 9 days, reliability: 0.979}
    ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
  inspections:
    scheduled: {type: scheduled, interval: 220 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 7 days}
    byon_cbm: {type: byon_cbm, decide_every: 58 days, algorithm: 1, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 7 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.051, d2: 1.28e-05, share_visits: false}
    aomo: {type: aomo, freeze: 10 days, reliability: 0.155, criticality: 10.5}
    apmi: {type: apmi, freeze: 9 days, reliability: 0.979}
    ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
  jack_up:
    scheduled: {type: scheduled, interval: 1890 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 187 days}
    byon_cbm: {type: byon_cbm, decide_every: 187 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 143 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.075, d2: 0.039, share_visits: false}
    aomo: {type: aomo, freeze: 15 days, reliability: 0.155, criticality: 29.5}
    apmi: {type: apmi, freeze: 87 days, reliability: 0.965}
    ppa_roa: {type: ppa_roa, step: 19 days, alarm: 0.002, together: true}
  large_fleet:
    scheduled: {type: scheduled, interval: 1510 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 187 days}
    byon_cbm: {type: byon_cbm, decide_every: 187 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 91 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0327, d2: 9.3e-05, share_visits: true}
    aomo: {type: aomo, freeze: 81 days, reliability: 0.284, criticality: 158.0}
    apmi: {type: apmi, freeze: 79 days, reliability: 0.309}
    ppa_roa: {type: ppa_roa, step: 2.24 days, alarm: 0.007, together: true}
  no_monitors:
    scheduled: {type: scheduled, interval: 1260 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 342 days}
    byon_cbm: {type: byon_cbm, decide_every: 346 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 7 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0214, d2: 3.0e-06, share_visits: true}
    aomo: {type: aomo, freeze: 10 days, reliability: 0.724, criticality: 14.5}
    apmi: {type: apmi, freeze: 33 days, reliability: 0.349}
    ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
  poor_monitors:
    scheduled: {type: scheduled, interval: 1510 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 106 days}
    byon_cbm: {type: byon_cbm, decide_every: 106 days, algorithm: 2, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 6 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.018, d2: 0.00199, share_visits: false}
    aomo: {type: aomo, freeze: 85 days, reliability: 0.168, criticality: 35.5}
    apmi: {type: apmi, freeze: 88 days, reliability: 0.837}
    ppa_roa: {type: ppa_roa, step: 2.1 days, alarm: 0.0073, together: true}
  small_fleet:
    scheduled: {type: scheduled, interval: 1240 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 312 days}
    byon_cbm: {type: byon_cbm, decide_every: 364 days, algorithm: 2, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 143 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.216, d2: 7.4e-07, share_visits: true}
    aomo: {type: aomo, freeze: 33 days, reliability: 0.349, criticality: 92.0}
    apmi: {type: apmi, freeze: 79 days, reliability: 0.309}
    ppa_roa: {type: ppa_roa, step: 3.71 days, alarm: 0.0314, together: true}
  wrong_beliefs:
    scheduled: {type: scheduled, interval: 1900 days, monitors: none}
    on_alarm: {type: on_alarm, check: true}
    static_cbm: {type: static_cbm, decide_every: 4 days}
    byon_cbm: {type: byon_cbm, decide_every: 6 days, algorithm: 2, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 61 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.075, d2: 0.039, share_visits: false}
    aomo: {type: aomo, reliability: 0.525, freeze: 7 days, criticality: 720.0}
    apmi: {type: apmi, freeze: 62 days, reliability: 0.664}
    ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
drawn:
  seed_12:
    drawn_1:
      scheduled: {type: scheduled, interval: 175 days, monitors: none}
      on_alarm: {type: on_alarm, check: false}
      static_cbm: {type: static_cbm, decide_every: 4 days}
      byon_cbm: {type: byon_cbm, decide_every: 4 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 28 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.049, d2: 3.7e-08, share_visits: false}
      aomo: {type: aomo, freeze: 10 days, reliability: 0.573, criticality: 90.0}
      apmi: {type: apmi, freeze: 8 days, reliability: 0.766}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_2:
      scheduled: {type: scheduled, interval: 3 years, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 58 days}
      byon_cbm: {type: byon_cbm, decide_every: 14 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 43 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0079, d2: 9.9e-06, share_visits: false}
      aomo: {type: aomo, freeze: 21 days, reliability: 0.535, criticality: 43.1}
      apmi: {type: apmi, freeze: 8 days, reliability: 0.715}
      ppa_roa: {type: ppa_roa, step: 54 days, alarm: 0.122, together: false}
    drawn_3:
      scheduled: {type: scheduled, interval: 1870 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 267 days}
      byon_cbm: {type: byon_cbm, decide_every: 325 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 7 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0113, d2: 7.1e-06, share_visits: false}
      aomo: {type: aomo, freeze: 10 days, reliability: 0.573, criticality: 90.0}
      apmi: {type: apmi, freeze: 75 days, reliability: 0.85}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_4:
      scheduled: {type: scheduled, interval: 182 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 86 days}
      byon_cbm: {type: byon_cbm, decide_every: 19 days, algorithm: 2, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 86 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0295, d2: 0.006, share_visits: false}
      aomo: {type: aomo, freeze: 7 days, reliability: 0.953, criticality: 546.0}
      apmi: {type: apmi, freeze: 75 days, reliability: 0.85}
      ppa_roa: {type: ppa_roa, step: 50 days, alarm: 0.37, together: false}
    drawn_5:
      scheduled: {type: scheduled, interval: 232 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 28 days}
      byon_cbm: {type: byon_cbm, decide_every: 30 days, algorithm: 2, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 28 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.1585, d2: 3.4145e-06, share_visits: true}
      aomo: {type: aomo, reliability: 0.695, freeze: 18 days, criticality: 185.0}
      apmi: {type: apmi, reliability: 0.5}
      ppa_roa: {type: ppa_roa, step: 13 days, alarm: 0.0474, together: false}
    drawn_6:
      scheduled: {type: scheduled, interval: 272 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 91 days}
      byon_cbm: {type: byon_cbm, decide_every: 152 days, algorithm: 2, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 267 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.049, d2: 3.7e-08, share_visits: false}
      aomo: {type: aomo, freeze: 10 days, reliability: 0.573, criticality: 90.0}
      apmi: {type: apmi, freeze: 8 days, reliability: 0.766}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_7:
      scheduled: {type: scheduled, interval: 380 days, monitors: none}
      on_alarm: {type: on_alarm, check: false}
      static_cbm: {type: static_cbm, decide_every: 7 days}
      byon_cbm: {type: byon_cbm, decide_every: 4 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 5 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.000165, d2: 3.2e-06, share_visits: false}
      aomo: {type: aomo, freeze: 75 days, reliability: 0.85, criticality: 135.0}
      apmi: {type: apmi, freeze: 69 days, reliability: 0.994}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_8:
      scheduled: {type: scheduled, interval: 790 days, monitors: none}
      on_alarm: {type: on_alarm, check: false}
      static_cbm: {type: static_cbm, decide_every: 4 days}
      byon_cbm: {type: byon_cbm, decide_every: 19 days, algorithm: 2, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 5 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.049, d2: 3.7e-08, share_visits: false}
      aomo: {type: aomo, reliability: 0.5}
      apmi: {type: apmi, freeze: 75 days, reliability: 0.85}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_9:
      scheduled: {type: scheduled, interval: 232 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 58 days}
      byon_cbm: {type: byon_cbm, decide_every: 14 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 13 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0197, d2: 5.7e-06, share_visits: false}
      aomo: {type: aomo, freeze: 12 days, reliability: 0.179, criticality: 1600.0}
      apmi: {type: apmi, freeze: 75 days, reliability: 0.85}
      ppa_roa: {type: ppa_roa, step: 54 days, alarm: 0.122, together: false}
    drawn_10:
      scheduled: {type: scheduled, interval: 626 days, monitors: none}
      on_alarm: {type: on_alarm, check: false}
      static_cbm: {type: static_cbm, decide_every: 122 days}
      byon_cbm: {type: byon_cbm, decide_every: 91 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 7 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.114, d2: 0.00057, share_visits: true}
      aomo: {type: aomo, freeze: 21 days, reliability: 0.535, criticality: 43.1}
      apmi: {type: apmi, freeze: 86 days, reliability: 0.761}
      ppa_roa: {type: ppa_roa, step: 54 days, alarm: 0.122, together: false}
    drawn_11:
      scheduled: {type: scheduled, interval: 257 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 58 days}
      byon_cbm: {type: byon_cbm, decide_every: 86 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 86 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.066, d2: 1.2e-08, share_visits: true}
      aomo: {type: aomo, freeze: 67 days, reliability: 0.791, criticality: 114.0}
      apmi: {type: apmi, freeze: 75 days, reliability: 0.504}
      ppa_roa: {type: ppa_roa, step: 50 days, alarm: 0.37, together: false}
    drawn_12:
      scheduled: {type: scheduled, interval: 700 days, monitors: none}
      on_alarm: {type: on_alarm, check: true}
      static_cbm: {type: static_cbm, decide_every: 58 days}
      byon_cbm: {type: byon_cbm, decide_every: 87 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 86 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0258, d2: 0.00147, share_visits: false}
      aomo: {type: aomo, freeze: 21 days, reliability: 0.535, criticality: 43.1}
      apmi: {type: apmi, freeze: 86 days, reliability: 0.761}
      ppa_roa: {type: ppa_roa, step: 7 days, alarm: 0.74, together: false}
