"""Networks: GML, GraphML, Pajek, Matrix Market, edge lists and adjacency matrices."""
