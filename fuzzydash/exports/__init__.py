"""Results as files: CSV, LaTeX, an HTML report and a Python script. Users' text stays text in each."""
