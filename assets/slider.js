// A slider with a handle for each point of a fuzzy number, under a picture of its membership.
(function (fd) {
  "use strict";

  const h = fd.h;
  const KEY_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
  const WHOLE = -1; // in place of a handle's index: move every point together

  const tidy = (value) => Number(value.toPrecision(12));
  const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

  /** Handles cannot cross: the one that moves pushes the others ahead of it. */
  const pushed = (points, index, value) =>
    points.map((point, at) => (at < index ? Math.min(point, value) : at > index ? Math.max(point, value) : value));

  function Membership({ points, grades, cut, percent }) {
    const height = (grade) => 100 - 92 * grade;
    const corners = points.map((point, at) => `${percent(point)},${height(grades[at])}`);
    const outline = [`${percent(points[0])},100`, ...corners, `${percent(points.at(-1))},100`].join(" ");
    return h(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
      h("polygon", { points: outline }),
      cut && h("line", { x1: percent(cut[1]), x2: percent(cut[2]), y1: height(cut[0]), y2: height(cut[0]) }),
    );
  }

  function FieldNames({ grades }) {
    const names = ["lowest", ...(grades.length > 2 ? ["most plausible"] : []), "highest"];
    const className = `field-names of-${grades.length}`;
    return h("div", { className, "aria-hidden": true }, ...names.map((words) => h("span", null, words)));
  }

  fd.widgets.slider = function (props) {
    const { id, symbol, label, grades, cut, species, min, max, step, compact, marks = [], options } = props;
    const [pending, setPending] = fd.usePending(null);
    const [showOptions, setShowOptions] = React.useState(false);
    const drag = React.useRef(null);
    const points = pending?.points ?? props.points;
    // The track keeps its ends while a handle is held, even if the server would now choose others.
    const [low, high] = drag.current?.ends ?? [min, max];
    const name = `${symbol} ${label}`.trim();
    const fuzzy = points.length > 1;
    const percent = (value) => (100 * (value - low)) / (high - low);
    const snap = (value) => clamp(tidy(Math.round(value / step) * step), low, high);

    function move(next) {
      if (next.every((point, at) => point === points[at])) return;
      fd.session.edit(id, "drag", next);
      setPending({ points: next });
    }

    function valueAt({ clientX, currentTarget }) {
      const box = currentTarget.getBoundingClientRect();
      return low + ((clientX - box.left) / box.width) * (high - low);
    }

    function onPointerDown(event) {
      if (event.button) return;
      const value = valueAt(event);
      const gaps = points.map((point) => Math.abs(point - value));
      const onHandle = event.target.role === "slider";
      const onShape = event.target.tagName === "polygon";
      const index = onShape ? WHOLE : gaps.indexOf(Math.min(...gaps));
      drag.current = { index, from: points, grabbed: onHandle || onShape ? value : points[index], ends: [low, high] };
      event.currentTarget.setPointerCapture(event.pointerId);
      fd.session.setHolding(true);
      if (!onHandle && !onShape) onPointerMove(event);
    }

    function onPointerMove(event) {
      if (!drag.current) return;
      const { from, grabbed } = drag.current;
      const shift = valueAt(event) - grabbed;
      if (drag.current.index === WHOLE) {
        const by = clamp(Math.round(shift / step) * step, low - from[0], high - from.at(-1));
        move(from.map((point) => tidy(point + by)));
      } else if (shift) {
        // Of handles that lie on top of each other, take the one that is free to go this way.
        const held = from[drag.current.index];
        const index = shift > 0 ? from.lastIndexOf(held) : from.indexOf(held);
        move(pushed(from, index, snap(held + shift)));
      }
    }

    function onRelease() {
      if (!drag.current) return;
      drag.current = null;
      fd.session.setHolding(false);
    }

    function onKeyDown(event, index) {
      const stepped = points[index] + step * KEY_STEPS[event.key] * (event.shiftKey ? 10 : 1);
      const value = { Home: low, End: high }[event.key] ?? stepped;
      if (Number.isNaN(value)) return;
      event.preventDefault();
      move(pushed(points, index, snap(value)));
    }

    const handle = (point, index) =>
      h("span", {
        key: index,
        role: "slider",
        tabIndex: 0,
        className: `handle grade-${grades[index] === 1 ? "full" : "part"}`,
        style: { left: `${percent(point)}%` },
        "aria-label": fd.pointName(name, points.length, index),
        "aria-valuemin": low,
        "aria-valuemax": high,
        "aria-valuenow": point,
        onKeyDown: (event) => onKeyDown(event, index),
      });

    const mark = ({ from, at, to, label: words }) =>
      h(
        React.Fragment,
        { key: words },
        h("span", {
          className: "mark-spread",
          style: { left: `${clamp(percent(from), 0, 100)}%`, right: `${100 - clamp(percent(to), 0, 100)}%` },
        }),
        h("span", {
          className: "mark",
          role: "img",
          title: words,
          "aria-label": words,
          style: { left: `${percent(at)}%` },
        }),
      );

    const track = h(
      "div",
      { className: "track", onPointerDown, onPointerMove, onLostPointerCapture: onRelease },
      fuzzy
        ? h(Membership, { points, grades, cut: pending ? null : cut, percent })
        : h("span", { className: "filled", style: { width: `${percent(points[0])}%` } }),
      marks.map(mark),
      points.map(handle),
    );
    const fields = h(fd.Fields, { id, name, points });
    const toggle = { className: "icon", "aria-label": `Options for ${name}`, "aria-expanded": showOptions };
    return h(
      "div",
      {
        className: `slider${fuzzy ? " fuzzy" : ""}${compact ? " compact" : ""}`,
        "data-control": id,
        style: species == null ? null : { "--tint": `var(--species-${species % 8})` },
      },
      h(
        "div",
        { className: "row" },
        h("span", { className: "name" }, h("b", null, symbol), !compact && h("span", null, label)),
        h(fd.ResetOne, { id, name }),
        props.play && h(fd.Play, { id, name, points, min, max, step }),
        compact && track,
        options &&
          h("button", { ...toggle, title: "Shape and range", onClick: () => setShowOptions(!showOptions) }, "⋯"),
        !fuzzy && fields,
      ),
      !compact && track,
      fuzzy && fields,
      fuzzy && h(FieldNames, { grades }),
      h(fd.Problem, { id }),
      showOptions && h("div", { className: "options" }, fd.items(options)),
    );
  };
})(window.fuzzydash);
