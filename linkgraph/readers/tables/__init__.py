"""Tables of persons, read in four steps.

1. Cells: `grids` opens a file as grids of text, one for each sheet.
2. Layout: `layout` finds a grid's headers, which makes it a `cells.Table`.
3. Mapping: `recognition` says what the table's columns mean. Its only result is a `Mapping`.
4. Records: `persons` applies a mapping, whether it was recognised or written by the user.

`reading` takes a grid through these steps, and `report` tells the user what was done.
`batching` takes many small grids with the same headers through them at once.
"""
