"""One module per tab. Each owns its ids and layout, and draws only while it is open."""

from fuzzydash.web.tabs import explore, harvest, methods, model, papers, stability

TABS = (explore.TAB, stability.TAB, harvest.TAB, methods.TAB, model.TAB, papers.TAB)
