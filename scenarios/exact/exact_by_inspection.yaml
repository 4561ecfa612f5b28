version: 1
extends: exact_dear_downtime
name: Three parts known by inspection
description: >-
  A world small enough to solve exactly, with hidden states that an inspection shows. Work takes no
  time and needs no notice. Every input is made up.

turbines:
  small:
    components:
      part:
        wear:
          model: markov
          period: 15 days
          matrix:
            normal: [0.96, 0.037, 0, 0.003]
            alert: [0, 0.9, 0.09, 0.01]
            alarm: [0, 0, 0.8, 0.2]
        monitor: {model: inspection, cost: 1000, visit: false}

policies:
  optimum: {decide_every: 15 days}
