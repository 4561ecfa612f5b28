"""The policies of Byon (2013): static CBM, the weather-aware rules, and the exact programme.

CBM is condition-based maintenance. `group_model` puts the farm into the terms of `solvers.pomdp`,
`base` turns actions into orders, and `rule_based` and `exact` are the policies.
"""
