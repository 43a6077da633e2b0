"""One module per tab. Each owns its ids and layout, and draws only while it is open."""

from fuzzydash.web.tabs import explore, methods, papers

TABS = (explore.TAB, methods.TAB, papers.TAB)
