version: 1
extends: dinwoodie_2015
name: The offshore reference farm, with wear-out and monitors
description: >-
  The farm, vessels and small faults of Dinwoodie et al. (2015). Its two heavy faults keep their mean
  rates, but now come of wear that a monitor can see. Assumed: all that dinwoodie_2015 assumes, and
  the Weibull shapes, the monitors, the preventive tasks, the spare and the cables.
duration: 20 years
replications: 4

sites:
  farm:
    grid:
      export_cable:
        wear: {model: weibull, rate: 0.03 / year}
        corrective: {cost: 1000000, work: 100 h, lead_time: 20 days, technicians: 4, crew: field_support}
      first_string:
        turbines: 1-8
        wear: {model: weibull, rate: 0.05 / year}
        corrective: {cost: 200000, work: 40 h, technicians: 4, crew: field_support}

turbines:
  v90:
    components:
      major_repair:
        wear: {model: weibull, scale: 28 years, shape: 3}
        monitor: &monitor {model: life_prediction, alarm: 18 months, error: 0.25, persistence: 0.8, yearly_cost: 1500}
        corrective: {spare: pitch_drive}
        preventive: {cost: 30000, work: 12 h, technicians: 3, crew: transfer, spare: pitch_drive}
      major_replacement:
        wear: {model: weibull, scale: 14 years, shape: 3}
        monitor: *monitor
        preventive: {cost: 200000, work: 30 h, technicians: 5, crew: heavy_lift}

spares:
  pitch_drive: {stock: 3, reorder_at: 1, lead_time: 90 days, holding_cost: 2000}

policies:
  reactive: {type: reactive, monitors: none}
  tian_thresholds: {type: tian_thresholds}
  byon_cbm: {type: byon_cbm}
  aomo: {type: aomo}
  ppa_roa: {type: ppa_roa}
