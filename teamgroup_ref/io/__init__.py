"""Reading and writing instances and solutions, in every format of ``docs/formats.md``.

The readers follow two rules. Where a heading does not say what a column holds, the known ids and
skills decide. Where two readings remain, the reader stops and names the option for each.
"""
