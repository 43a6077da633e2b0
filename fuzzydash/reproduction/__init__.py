"""The papers' printed figures, as data, and the measures that compute ours to set beside them."""
