version: 1
extends: exact_by_age
name: Three parts whose repairs cannot wait
description: >-
  As exact_by_age, but a turbine earns more in a day than a visit costs. Every input is made up.
market: {price: 3000}
