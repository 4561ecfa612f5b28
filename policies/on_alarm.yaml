# Check each alarm, and replace the part at the first chance.
type: on_alarm
