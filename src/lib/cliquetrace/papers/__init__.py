"""Each paper's formulas as printed, in its own symbols, with its approximations and slips."""
