# Money is in 2024 US dollars. [W] marks a figure from the floating `default` library of NREL's
# WOMBAT 0.13.5. Everything that is not marked is assumed, or is as in typical_offshore.
version: 1
extends: typical_offshore
name: A typical floating farm
description: >-
  The turbines, weather and monitors of typical_offshore, on floaters. A major part is replaced in
  a port 139 km away, to which the turbine is towed. Tugs, port, moorings and insurance follow
  NREL's WOMBAT library; the scenario's file marks each input.

turbines:
  offshore12:
    components:
      gearbox: &towed {corrective: {crew: port}, preventive: {crew: port}}
      generator: *towed
      main_bearing: *towed
      converter: {corrective: {crew: port}}
      blades: {corrective: {crew: port}}
      moorings:                    # rate, cost and work: [W], over its anchors and lines
        wear: {model: weibull, rate: 0.055 / year}
        corrective: {cost: 190000, work: 295 h, crew: anchor_handler}
        output_when_failed: 1      # the other lines hold [W]
      floater:                     # likewise, for marine growth and buoyancy modules
        wear: {model: weibull, rate: 0.15 / year}
        corrective: {cost: 25000, work: 40 h, crew: ctv, technicians: 3}
        output_when_failed: 1

crews:
  jack_up: null
  port:
    count: 2                       # crews, hours, distance, speed, berths and berth fee: [W]
    shift: "06:00-18:00"
    port:
      tug: tug
      distance: 139 km
      tow_speed: 9.26 km/h
      berths: 2
      unmooring: 12 h
      mooring: 12 h
      berth_fee: 83300
      call_fee: 500000             # bringing a ring crane to the quay
  tug:                             # [W], but for the days of mobilisation
    count: 2
    max_wave: 2.5 m
    speed: 37 km/h
    day_rate: 75000
    charter: {model: on_demand, mobilisation: 14 days, mobilisation_cost: 274000, length: 10 days}
  anchor_handler:                  # [W]
    max_wind: 20 m/s
    max_wave: 2.5 m
    distance: 0 km
    day_rate: 37900
    charter: {model: on_demand, mobilisation: 20 days, mobilisation_cost: 416000, length: 3 days}

fixed_costs:
  insurance: {per_kw_year: 17.9}   # [W]
