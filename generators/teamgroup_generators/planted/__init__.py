"""Instances of any size whose optimum is known from the way that they were made.

``solved`` gives the small starts, ``steps`` grow them, ``shapes`` each stretch one dimension, and
``ladders`` lists the sizes at which a campaign tries each shape.
"""
