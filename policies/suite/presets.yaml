# The published policies, tuned for each world of the suite. `windsim suite --budget 20` writes
# such a file.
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
