"""Results → Plotly figures, as plain dicts: building `go.Figure` objects takes fifty times as long."""
