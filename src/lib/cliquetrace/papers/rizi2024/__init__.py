"""Rizi, Keating, Gleeson, O'Sullivan and Kivelä (2024), in the paper's own symbols.

"Effectiveness of contact tracing on networks with cliques", Phys. Rev. E 109, 024303. Everyone
belongs to n_c cliques of c people, and so has r = n_c (c - 1) contacts. A link transmits with
probability p and traces with probability α. Equation numbers follow the preprint of December 2023.
"""

from cliquetrace.papers.rizi2024._complex_contagion import simulate_complex_contagion
from cliquetrace.papers.rizi2024._motifs import Motif, motifs, next_generation_matrix
from cliquetrace.papers.rizi2024._printed import (
    extreme_alpha,
    extreme_branching,
    extreme_branching_limit,
    printed_table,
    tree_reproduction_number,
)
from cliquetrace.papers.rizi2024._results import (
    critical_alpha,
    critical_p,
    outbreak_size,
    reproduction_number,
)

__all__ = [
    "Motif",
    "critical_alpha",
    "critical_p",
    "extreme_alpha",
    "extreme_branching",
    "extreme_branching_limit",
    "motifs",
    "next_generation_matrix",
    "outbreak_size",
    "printed_table",
    "reproduction_number",
    "simulate_complex_contagion",
    "tree_reproduction_number",
]
