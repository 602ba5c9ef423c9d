"""From a user's file to a `Sample`, and the published data sets.

A source (`text`, `workbook`, or a DataFrame) becomes a `table.Table` of raw cells. `columns` says
what each column holds and `spare` checks the rest; `numbers` and `status` read the cells, and
`layouts` builds the sample.
"""
