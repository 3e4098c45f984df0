"""The paper's algorithms, written to be read beside it. Start with ``end_to_end.py``.

Nothing here imports the engine or the file readers.

| in the paper | file |
|---|---|
| Approx-TG, from the instance to the grouping | ``end_to_end.py`` |
"""
