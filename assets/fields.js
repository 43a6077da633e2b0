// Text fields for exact numbers. They send what was typed, and the server decides what it means.
(function (fd) {
  "use strict";

  const h = fd.h;
  const POINT_NAMES = {
    2: ["lowest", "highest"],
    3: ["lowest", "most plausible", "highest"],
    4: ["lowest", "start of the core", "end of the core", "highest"],
    5: ["lowest", "lower half-way", "most plausible", "upper half-way", "highest"],
  };
  const MOST_LETTERS = { 4: 9, 5: 7 }; // by the number of fields in a row

  function rounded(value) {
    const plain = [6, 5, 4, 3].map((digits) => String(Number(value.toPrecision(digits))));
    return plain.find((text) => text.length <= 7) ?? value.toExponential(value < 0 ? 1 : 2).replace("+", "");
  }

  fd.pointName = (name, count, index) => (count > 1 ? `${name}, ${POINT_NAMES[count][index]}` : name);

  fd.Fields = function ({ id, name, points, blank }) {
    const [pending, setPending] = fd.usePending(id);
    const [entered, setEntered] = React.useState(null);
    const invalid = fd.useSession((state) => Boolean(state.errors[id]));
    const texts = pending?.texts.length === points.length ? pending.texts : points.map((point) => String(point ?? ""));

    // All the fields go together, so that points can be moved past each other one at a time.
    function commit() {
      if (!pending?.editing) return;
      if (blank && texts.every((text) => !text.trim())) fd.session.edit(id, "set", null);
      else fd.session.edit(id, "type", texts);
      setPending({ texts });
    }

    function onKeyDown({ key }) {
      if (key === "Enter") commit();
      if (key === "Escape") {
        setPending(null);
        fd.session.dismiss(id);
      }
    }

    // A narrow field shows a long number rounded, until it is entered.
    const fitted = (text, index) =>
      pending || index === entered || text.length <= (MOST_LETTERS[points.length] ?? 12) ? text : rounded(Number(text));
    const shown = texts.map(fitted);

    const field = (text, index) =>
      h("input", {
        key: index,
        type: "text",
        value: text,
        placeholder: blank,
        style: { "--length": text.length },
        autoComplete: "off",
        spellCheck: false,
        "aria-label": `${fd.pointName(name, points.length, index)}, exact value`,
        "aria-invalid": invalid,
        onChange: ({ target }) => setPending({ texts: texts.with(index, target.value), editing: true }),
        "data-editing": Boolean(pending?.editing || invalid),
        onFocus: ({ target }) => {
          ReactDOM.flushSync(() => setEntered(index));
          if (text !== texts[index]) target.select();
        },
        onBlur: () => {
          setEntered(null);
          commit();
        },
        onKeyDown,
      });
    const longest = Math.min(MOST_LETTERS[points.length] ?? 12, Math.max(...shown.map((text) => text.length)));
    return h("div", { className: "fields", style: { "--letters": points.length * (longest + 0.7) } }, shown.map(field));
  };

  fd.widgets.field = ({ id, label, points, blank, quiet }) =>
    h(
      "div",
      { className: "field", "data-control": id },
      h(
        "div",
        { className: "row" },
        !quiet && h("span", null, label),
        h(fd.Fields, { id, name: label, points, blank }),
      ),
      h(fd.Problem, { id }),
    );
})(window.fuzzydash);
