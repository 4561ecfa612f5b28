# Compare maintaining each part now and later, share visits, and order what cannot wait.
type: lookahead
