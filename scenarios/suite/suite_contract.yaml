version: 1
extends: offshore_ppa
name: Contract
description: >-
  Twenty turbines offshore under a power purchase agreement. Their bearings wear by use, and raise
  an alarm some months before they fail. Every input but the weather is assumed.
replications: 14
