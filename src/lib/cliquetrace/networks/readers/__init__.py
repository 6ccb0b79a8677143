"""Reading a contact network from a file."""

from cliquetrace.networks.readers._read import FORMATS, read_network
from cliquetrace.networks.readers._reading import Reading, ReadingWarning

__all__ = ["FORMATS", "Reading", "ReadingWarning", "read_network"]
