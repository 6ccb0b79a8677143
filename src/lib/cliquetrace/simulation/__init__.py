"""Outbreaks on finite networks: the kernels, ensembles of runs, sweeps and their store."""
