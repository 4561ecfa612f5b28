"""The partly observed maintenance model (POMDP) of Byon (2013), for one part, in whole periods.

Start with `model`. `programme` solves it exactly over a finite horizon. `steady` solves it for
constant weather, and `rules` turns that solution into the paper's algorithms. `evaluation` costs
any policy. A *belief* is the chance of each wear state, and a *sample path* is how a belief drifts
while nothing is seen but survival. Equation numbers and symbols are the paper's.
"""
