// What follows a choice in the picker: its note is brought into view, and "Your own model…" selects the editor's text,
// so that typing or pasting replaces it.
(function (fd) {
  "use strict";

  const OWN_MODEL = "own-model"; // as in fuzzydash/scenario/catalog.py

  fd.opensOwnModel = ({ action, value }) => action === "example" && value === OWN_MODEL;

  /** Dash mounts a tab some frames after it is told to. */
  function focusEditor() {
    const editor = document.querySelector('[data-control="equations"] textarea');
    if (editor) {
      editor.focus();
      editor.select();
    } else if (fd.session.state.tab === "model") requestAnimationFrame(focusEditor);
  }

  fd.session.observers.push((reply, { edits }) => {
    if (edits.some(({ action }) => action === "example"))
      document.querySelectorAll("main, #sidebar").forEach((box) => box.scrollTo(0, 0));
    if (edits.some(fd.opensOwnModel)) requestAnimationFrame(focusEditor);
  });
})(window.fuzzydash);
