"""From a user's file to records of lives.

A source (`text`, `workbook`, or a DataFrame) becomes a `table.Table` of raw cells, which `wide`
may stack. `columns` gives each column a role in a `layout.Layout`, and `other_tables` refuses
what is no list of lives. `numbers`, `dates` and `status` read the cells, and `bounds` turns them
into lives. `assumptions` says what was assumed. `reading` and `repairs` put these steps in order.
"""
