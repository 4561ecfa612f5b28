version: 1
extends: typical_onshore
name: A typical onshore farm, with its inputs in doubt
description: >-
  The farm of typical_onshore, with ranges on the eight inputs that an operator knows least well.
  Every range is assumed. Only the three leading policies are run.
replications: 36

uncertain:                         # the 5th and 95th percentiles, or a share to give or take
  turbines.iea34.components.gearbox.wear.scale: {low: 12 years, high: 27 years}
  turbines.iea34.components.generator.wear.scale: {low: 15 years, high: 32 years}
  turbines.iea34.components.gearbox.monitor.detects: {low: 0.4, high: 0.9}
  turbines.iea34.components.gearbox.monitor.warning: {low: 2 months, high: 8 months}
  turbines.iea34.components.gearbox.preventive.cost: {low: 100000, high: 250000}
  turbines.iea34.components.gearbox.corrective.lead_time: {low: 20 days, high: 120 days}
  sites.plain.visit_cost: {low: 60000, high: 250000}
  market.price: 30%

policies:
  scheduled: null
  static_cbm: null
  byon_cbm: null
  tian_thresholds: null
  aomo: null
  ppa_roa: null
