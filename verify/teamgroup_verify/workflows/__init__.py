"""The four entry points, a file to each: ``verify``, ``falsify``, ``bench`` and ``experiment``."""
