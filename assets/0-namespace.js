// Dash loads these files in alphabetical order, and finds our React components in this object.
window.fuzzydash = { widgets: {} };
