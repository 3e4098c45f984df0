"""Generate, store and replay *legal runs*: the runs of Approx-TG that the paper allows.

The paper leaves several choices open, and our code makes only one of each. A claim must hold for
them all. ``judge.checking.legality`` defines which runs are legal.
"""
