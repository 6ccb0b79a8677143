"""The inspect, simulate and theory commands, and the options and outputs that they share."""
