"""One module per tab. Each owns its ids and layout, and draws only while it is open."""

from fuzzydash.web.tabs import data, explore, harvest, methods, model, papers, stability

TABS = (explore.TAB, stability.TAB, harvest.TAB, methods.TAB, data.TAB, model.TAB, papers.TAB)
