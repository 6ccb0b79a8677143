"""Reading a contact network from a file."""

from cliquetrace.networks._formats import FORMATS
from cliquetrace.networks.readers._read import read_network
from cliquetrace.networks.readers._reading import Reading, ReadingWarning

__all__ = ["FORMATS", "Reading", "ReadingWarning", "read_network"]
