// The equations above the sliders. Touching a slider lights the terms that it is in.
(function (fd) {
  "use strict";

  const h = fd.h;
  const ATTRIBUTES = { mspace: { width: "0.1em" } };

  function typeset(part) {
    if (typeof part === "string") return part;
    if (Array.isArray(part)) {
      const [tag, ...children] = part;
      return h(tag, ATTRIBUTES[tag], ...children.map(typeset));
    }
    const style = part.species === undefined ? null : { "--tint": `var(--species-${part.species % 8})` };
    return h("mrow", { "data-of": part.control, className: style && "species", style }, typeset(part.element));
  }

  const term = ([, ...parts], key) =>
    h("span", { className: "term", key }, h("math", { displaystyle: "true" }, ...parts.map(typeset)));

  const line = ([left, ...terms], key) =>
    h("div", { className: "equation", key }, term(left), h("div", null, terms.map(term)));

  fd.widgets.equations = ({ lines }) =>
    h("div", { className: "equations", tabIndex: 0, role: "group", "aria-label": "Equations" }, lines.map(line));

  function light({ target }) {
    const box = document.querySelector(".equations");
    if (!box || fd.session.state.holding) return;
    const control = target.closest?.(".slider")?.dataset.control;
    for (const name of box.querySelectorAll("[data-of]")) {
      name.toggleAttribute("data-lit", name.dataset.of.split(" ").includes(control));
    }
    box.querySelector(".term:has([data-lit])")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  document.addEventListener("pointerover", light);
  document.addEventListener("focusin", light);
})(window.fuzzydash);
