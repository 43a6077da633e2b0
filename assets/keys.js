// Keys that work anywhere on the page: undo and redo, a lesson's steps, and Escape.
(function (fd) {
  "use strict";

  const PAGE_KEYS = { PageDown: ".next", PageUp: ".back" };
  const ARROW_KEYS = { ArrowRight: ".next", ArrowDown: ".next", ArrowLeft: ".back", ArrowUp: ".back" };
  const USES_ARROWS = "input, select, textarea, [role=slider]";
  // Text that is still being written has the browser's own undo and its own Escape.
  const IS_WRITING = "textarea, input[data-editing=true]";
  // From the innermost outwards.
  const WAYS_OUT = [".menu > [aria-expanded=true]", "[data-filled] .fill", "#actions .exit", "#lesson .close"];

  function undoing({ key, shiftKey }) {
    const by = { z: shiftKey ? 1 : -1, y: 1 }[key.toLowerCase()];
    return by && (() => fd.step(by));
  }

  /** Page keys are what a presenter's clicker sends, so in a lesson they step even from a slider. */
  function button({ key, target }) {
    if (key === "Escape") return WAYS_OUT.map((selector) => document.querySelector(selector)).find(Boolean);
    if (document.querySelector(".panel")) return null;
    if (key === " ") return target === document.body && document.querySelector("#lesson summary");
    const wanted = PAGE_KEYS[key] ?? (target.matches(USES_ARROWS) ? null : ARROW_KEYS[key]);
    return wanted && document.querySelector(`#lesson ${wanted}`);
  }

  function actionOf(event) {
    if (event.altKey || event.target.matches(IS_WRITING)) return null;
    if (event.ctrlKey || event.metaKey) return undoing(event);
    const found = button(event);
    if (!found) return null;
    return () => {
      if (found.matches(".menu > *")) found.focus();
      found.click();
    };
  }

  function onKeyDown(event) {
    const action = event.key && actionOf(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  document.addEventListener("keydown", onKeyDown, true);
  // Otherwise the arrows would go on moving a handle that was dragged.
  document.addEventListener("pointerup", () => {
    if (document.querySelector(".lesson") && document.activeElement.matches(".handle")) document.activeElement.blur();
  });
})(window.fuzzydash);
