"""Upper bounds and prices: the LP by column generation, and counting."""
