# Price each part's now or later, gather work into visits, and commit only what cannot wait.
type: lookahead
