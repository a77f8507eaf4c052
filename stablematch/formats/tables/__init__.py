"""A market from tables: cells, then a `Reading` of each table, then lists.

`grid` holds the cells. `layouts`, `header`, `anchors`, `remarks` and `roles` infer the readings that are
plausible, in that order. `applying` follows a reading and infers nothing. `settling` stops where two
readings give different markets.
"""
