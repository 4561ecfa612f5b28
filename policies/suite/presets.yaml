# The published policies, tuned for each world of the suite. `windsim suite --budget 20` writes
# such a file.
version: 1
worlds:
  dear_visits:
    scheduled: {type: scheduled, interval: 77 days, monitors: none}
    static_cbm: {type: static_cbm, decide_every: 12 days}
    byon_cbm: {type: byon_cbm, decide_every: 14 days, algorithm: 2, values: weekly}
    byon_dp: {type: byon_dp, decide_every: 11 days}
    tian_thresholds: {type: tian_thresholds, d1: 0.0334, d2: 2.2e-05, share_visits: true}
    aomo: {type: aomo, freeze: 8 days, reliability: 0.747, criticality: 32.4}
    apmi: {type: apmi, freeze: 9 days, reliability: 0.979}
    ppa_roa: {type: ppa_roa, step: 8 days, alarm: 0.0073, together: true}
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
