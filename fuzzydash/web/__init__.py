"""The Dash page. The browser holds the scenario and sends it with each request, so workers hold no user state."""
