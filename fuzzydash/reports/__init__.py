"""Results as sentences, tables and documents, shared by the page and the command line."""
