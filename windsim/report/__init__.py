"""Reports: one offline HTML page for each command, built from results alone.

Each page has a package, whose `page` module is its entry point. The pages share `elements`
(tables, sections, the verdict), `words` (numbers as text), `plotting` and `html`. `saving` writes
any result with its page.
"""
