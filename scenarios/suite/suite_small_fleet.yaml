version: 1
extends: west_texas
name: Small fleet
description: >-
  The five turbines of Tian et al. (2011), with that paper's monitors, whose errors are new each day.
  They stand in West Texas, and sell at a flat price.
replications: 16

sites:
  mesa: {count: 5}
