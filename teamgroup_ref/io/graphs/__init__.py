"""The file formats that are made for networks: GML, GEXF, GraphML, Pajek and others."""
