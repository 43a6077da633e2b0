// "What am I looking at?": what the shading, α, σ and the marks mean, each beside a small picture.
(function (fd) {
  "use strict";

  const h = fd.h;
  const shape = (className, d) => h("path", { className, d, key: d });

  const ENTRIES = [
    {
      title: "Triangles are rough guesses.",
      words: "A value runs from its lowest to its highest, and is most plausible at the tip. Drag any handle.",
      picture: [shape("shade", "M8 38 30 6 66 38Z"), shape("line", "M8 38 30 6 66 38")],
    },
    {
      title: "Shading is what could happen.",
      words: "The line uses the most plausible values. The shading covers the others, and fades as they get less plausible.",
      picture: [
        shape("shade", "M2 38Q24 -8 70 8V34Q30 26 2 38"),
        shape("shade", "M2 38Q26 4 70 14V27Q28 18 2 38"),
        shape("line", "M2 38Q27 11 70 20"),
      ],
    },
    {
      title: "α is how plausible a value must be.",
      words: "At 0 the whole triangle counts, and at 1 only its tip. The bar is what is left, the α-cut; dashes mark its band.",
      picture: [shape("shade", "M8 38 30 6 66 38Z"), shape("ink", "M19 22H48")],
    },
    {
      title: "σ is memory.",
      words: "At 1, D^σ x is the ordinary rate of change of x. Below 1 the past counts too, which tends to calm swings.",
      picture: [shape("line", "M2 22C8 -14 12 62 20 30S30 8 35 22 45 28 50 22 62 21 70 22")],
    },
    {
      title: "Marks on the effort slider are tipping points.",
      words: "There a species is lost or returns. The strip under a mark shows how far that point could move.",
      picture: [shape("rail", "M4 20H68"), shape("doubt", "M32 29H56"), shape("ink", "M44 11V29")],
    },
  ];

  function entry({ title, words, picture }) {
    const [before, after] = words.split("^σ");
    return h(
      "div",
      { className: "meaning", key: title },
      h("svg", { viewBox: "0 0 72 44", "aria-hidden": true }, picture),
      h("p", null, h("b", null, title), " ", before, after && h("sup", null, "σ"), after),
    );
  }

  fd.widgets.guide = ({ items }) =>
    h(fd.Menu, { id: "guide", label: "What am I looking at?" }, ENTRIES.map(entry), fd.items(items));
})(window.fuzzydash);
