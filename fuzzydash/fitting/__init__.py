"""From counts to fuzzy parameters: a global search, a polish, and profile likelihoods."""
