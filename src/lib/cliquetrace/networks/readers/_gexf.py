"""GEXF, read by networkx."""

from cliquetrace.networks._network import Network
from cliquetrace.networks.readers import _xml
from cliquetrace.networks.readers._reading import Notes


def read(data: bytes, notes: Notes) -> Network:
    import networkx as nx

    return _xml.read(data, "gexf", nx.read_gexf, notes)
