version: 1
extends: apmi_2016
name: Few crews
description: >-
  The study of Yildirim et al. (2016): 54 machines whose bearings show a signal, free visits, and
  three crews that need a week for each job. Assumed: a price for energy, and all that apmi_2016
  assumes.
duration: 8 years
warm_up: 0 days
replications: 10

market: {price: 50}
