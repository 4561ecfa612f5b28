# The published policies, tuned for each world by `windsim suite --budget 20`. Those under `drawn`
# are from `windsim suite --drawn 12 --seed 11 --budget 20`.
version: 1
worlds:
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
drawn:
  seed_11:
    drawn_1:
      scheduled: {type: scheduled, interval: 344 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 7 days}
      byon_cbm: {type: byon_cbm, decide_every: 7 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 11 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0106, d2: 2.3e-08, share_visits: true}
      aomo: {type: aomo, freeze: 56 days, reliability: 0.882, criticality: 617.0}
      apmi: {type: apmi, freeze: 65 days, reliability: 0.321}
      ppa_roa: {type: ppa_roa, step: 7 days, alarm: 0.092, together: false}
    drawn_2:
      scheduled: {type: scheduled, interval: 3740 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 38 days}
      byon_cbm: {type: byon_cbm, decide_every: 22 days, algorithm: 2, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 229 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0332, d2: 0.00081, share_visits: false}
      aomo: {type: aomo, freeze: 18 days, reliability: 0.636, criticality: 10.6}
      apmi: {type: apmi, freeze: 65 days, reliability: 0.321}
      ppa_roa: {type: ppa_roa, alarm: 0.1, together: false}
    drawn_3:
      scheduled: {type: scheduled, interval: 273 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 67 days}
      byon_cbm: {type: byon_cbm, decide_every: 67 days, algorithm: 2, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 37 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.00417, d2: 1.3e-07, share_visits: true}
      aomo: {type: aomo, freeze: 7 days, reliability: 0.401, criticality: 165.0}
      apmi: {type: apmi, freeze: 34 days, reliability: 0.531}
      ppa_roa: {type: ppa_roa, step: 24 days, alarm: 0.00584, together: false}
    drawn_4:
      scheduled: {type: scheduled, interval: 920 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 36 days}
      byon_cbm: {type: byon_cbm, decide_every: 207 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 36 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.06, d2: 0.008, share_visits: true}
      aomo: {type: aomo, freeze: 54 days, reliability: 0.717, criticality: 15.0}
      apmi: {type: apmi, freeze: 10 days, reliability: 0.951}
      ppa_roa: {type: ppa_roa, step: 3.86 days, alarm: 0.0097, together: true}
    drawn_5:
      scheduled: {type: scheduled, interval: 3 years, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 274 days}
      byon_cbm: {type: byon_cbm, decide_every: 274 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 207 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0392, d2: 1.11e-08, share_visits: true}
      aomo: {type: aomo, reliability: 0.5}
      apmi: {type: apmi, freeze: 34 days, reliability: 0.531}
      ppa_roa: {type: ppa_roa, step: 17 days, alarm: 0.0461, together: true}
    drawn_6:
      scheduled: {type: scheduled, interval: 5210 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 22 days}
      byon_cbm: {type: byon_cbm, decide_every: 22 days, algorithm: 2, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 20 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.134, d2: 2.7e-05, share_visits: true}
      aomo: {type: aomo, freeze: 65 days, reliability: 0.321, criticality: 326.0}
      apmi: {type: apmi, freeze: 65 days, reliability: 0.321}
      ppa_roa: {type: ppa_roa, step: 7 days, alarm: 0.092, together: false}
    drawn_7:
      scheduled: {type: scheduled, interval: 5210 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 207 days}
      byon_cbm: {type: byon_cbm, decide_every: 207 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 142 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.156, d2: 4.3e-06, share_visits: false}
      aomo: {type: aomo, reliability: 0.286, freeze: 8 days, criticality: 16.8}
      apmi: {type: apmi, freeze: 84 days, reliability: 0.159}
      ppa_roa: {type: ppa_roa, step: 3.25 days, alarm: 0.081, together: true}
    drawn_8:
      scheduled: {type: scheduled, interval: 3 years, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 322 days}
      byon_cbm: {type: byon_cbm, decide_every: 172 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 7 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.088, d2: 7.6e-09, share_visits: false}
      aomo: {type: aomo, freeze: 42 days, reliability: 0.88, criticality: 48.6}
      apmi: {type: apmi, freeze: 34 days, reliability: 0.531}
      ppa_roa: {type: ppa_roa, step: 2.01 days, alarm: 0.0339, together: true}
    drawn_9:
      scheduled: {type: scheduled, interval: 1840 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 67 days}
      byon_cbm: {type: byon_cbm, decide_every: 38 days, algorithm: 1, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 22 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.157, d2: 0.027, share_visits: true}
      aomo: {type: aomo, freeze: 42 days, reliability: 0.126, criticality: 35.0}
      apmi: {type: apmi, freeze: 65 days, reliability: 0.321}
      ppa_roa: {type: ppa_roa, step: 26 days, alarm: 0.274, together: true}
    drawn_10:
      scheduled: {type: scheduled, interval: 820 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 7 days}
      byon_cbm: {type: byon_cbm, decide_every: 7 days, algorithm: 2, values: weekly}
      byon_dp: {type: byon_dp, decide_every: 7 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0081, d2: 2.5e-07, share_visits: false}
      aomo: {type: aomo, freeze: 59 days, reliability: 0.872, criticality: 537.0}
      apmi: {type: apmi, freeze: 10 days, reliability: 0.951}
      ppa_roa: {type: ppa_roa, step: 2.8 days, alarm: 0.00607, together: false}
    drawn_11:
      scheduled: {type: scheduled, interval: 960 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 4 days}
      byon_cbm: {type: byon_cbm, decide_every: 5 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 4 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.118, d2: 0.00056, share_visits: true}
      aomo: {type: aomo, freeze: 12 days, reliability: 0.19, criticality: 67.4}
      apmi: {type: apmi, freeze: 65 days, reliability: 0.698}
      ppa_roa: {type: ppa_roa, step: 39 days, alarm: 0.0117, together: true}
    drawn_12:
      scheduled: {type: scheduled, interval: 1190 days, monitors: none}
      static_cbm: {type: static_cbm, decide_every: 207 days}
      byon_cbm: {type: byon_cbm, decide_every: 207 days, algorithm: 1, values: yearly}
      byon_dp: {type: byon_dp, decide_every: 84 days}
      tian_thresholds: {type: tian_thresholds, d1: 0.0069, d2: 0.00031, share_visits: false}
      aomo: {type: aomo, freeze: 11 days, reliability: 0.092, criticality: 47.9}
      apmi: {type: apmi, freeze: 34 days, reliability: 0.531}
      ppa_roa: {type: ppa_roa, step: 2.85 days, alarm: 0.00212, together: true}
