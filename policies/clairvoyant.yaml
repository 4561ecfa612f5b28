# A yardstick, not a policy: it knows the true failure times and the weather.
type: clairvoyant
