# The policy "scheduled", as `windsim tune` fitted it to "Three turbines in a steady wind".
type: scheduled
interval: 1 year
