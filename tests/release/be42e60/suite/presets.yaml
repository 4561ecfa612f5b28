version: 1
worlds:
  small_fleet:
    scheduled: {type: scheduled, interval: 1240 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 312 days}
    byon_cbm: {type: byon_cbm, decide_every: 364 days, algorithm: 2, values: yearly}
    byon_dp: {type: byon_dp, decide_every: 143 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.216, d2: 7.4e-07, share_visits: true}
    aomo: {type: aomo, freeze: 33 days, reliability: 0.349, criticality: 92.0}
    apmi: {type: apmi, freeze: 79 days, reliability: 0.309}
    ppa_roa: {type: ppa_roa, step: 3.71 days, alarm: 0.0314, together: true}
