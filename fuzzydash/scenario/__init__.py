"""The validated scenario, its file, and the catalog of models and examples."""
