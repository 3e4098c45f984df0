"""Reading and writing instances and solutions, as JSON, as tables and as networks.

The readers follow two rules. Where a heading does not say what a column holds, the known ids and
skills decide. Where two readings remain, the reader stops and names the option for each.
"""
