"""Min-cost team oracles (Definition 1). ``registry`` lists them."""
