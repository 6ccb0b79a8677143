"""Reading a contact network from a file."""

from cliquetrace.networks._formats import FORMATS
from cliquetrace.networks._notices import ReadingDoubt, ReadingWarning
from cliquetrace.networks.readers._read import read_network
from cliquetrace.networks.readers._read_table import read_table
from cliquetrace.networks.readers._reading import Reading

__all__ = ["FORMATS", "Reading", "ReadingDoubt", "ReadingWarning", "read_network", "read_table"]
