// Undo and Redo. A step is a whole scenario, kept as its link and its entry in the browser's history.
(function (fd) {
  "use strict";

  const h = fd.h;
  const { session } = fd;
  const MOST_STEPS = 200;
  const SAME_GESTURE_MS = 1200;
  const steps = [];
  let at = -1;

  /** Looking at another tab is no change. */
  const contentOf = ({ view, ...scenario }) => JSON.stringify([scenario, { ...view, tab: undefined }], sorted);
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).toSorted()) : value;

  // After share.js, which has by now written this scenario into the history.
  session.observers.push(({ link, scenario }, { edits, holding }) => {
    if (!link || holding || steps[at]?.isOpening) return;
    const moved = edits.at(-1)?.action === "drag" ? edits.at(-1).id : null;
    const step = { link, entry: history.state, content: contentOf(scenario), moved, time: performance.now() };
    const last = steps[at];
    if (last?.content === step.content) return;
    // Presses of an arrow key in a row are one step.
    if (at > 0 && moved && last.moved === moved && step.time - last.time < SAME_GESTURE_MS) at -= 1;
    steps.splice(at + 1, Infinity, step);
    if (steps.length > MOST_STEPS) steps.shift();
    at = steps.length - 1;
  });

  session.keepers.push((_, { edits }) => {
    const step = steps[at];
    if (step && edits.some(({ value }) => value === step.link)) step.isOpening = false;
  });

  /** `by` is −1 to undo, and 1 to redo. */
  fd.step = function (by) {
    if (!steps[at + by] || session.state.holding) return;
    at += by;
    const step = Object.assign(steps[at], { isOpening: true, moved: null });
    history.pushState(step.entry, "", `#${step.link}`);
    session.edit("link", "link", step.link);
  };

  function Step({ by, name, keys, arrow }) {
    const possible = fd.useSession(() => Boolean(steps[at + by]));
    const icon = h("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: arrow }));
    const labels = { id: name.toLowerCase(), title: `${name} (${keys})`, "aria-label": name };
    return h("button", { ...labels, className: "drawn", disabled: !possible, onClick: () => fd.step(by) }, icon);
  }

  fd.widgets.undo = () =>
    h(
      "span",
      { className: "pair" },
      h(Step, { by: -1, name: "Undo", keys: "Ctrl+Z", arrow: "M5.5 2.5 2 6l3.5 3.5M2 6h8a4 4 0 0 1 0 8H7" }),
      h(Step, { by: 1, name: "Redo", keys: "Ctrl+Shift+Z", arrow: "M10.5 2.5 14 6l-3.5 3.5M14 6H6a4 4 0 0 0 0 8h3" }),
    );
})(window.fuzzydash);
