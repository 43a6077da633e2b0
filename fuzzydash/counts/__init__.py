"""Tables of counts, as people really save them → observations of a model's states."""
