// A sketch's axes. Their places and ticks follow Plotly's rules, so that nothing jumps when Plotly takes over.
(function (fd) {
  "use strict";

  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  const PX_PER_TICK = { x: 80, y: 40 };
  const STANDOFF_PX = 6;

  const signed = (text) => text.replace("-", "−");
  const raised = (power) => String(power).replace("-", "⁻").replace(/\d/g, (digit) => RAISED[digit]);

  function roundTicks({ key, range: [low, high], length, nticks, exponentformat }) {
    const most = nticks ?? Math.min(9, Math.max(4, length / PX_PER_TICK[key[0]])) + 1;
    const rough = (high - low) / most;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * ([2, 5].find((multiple) => multiple * unit > rough) ?? 10);
    const size = Math.floor(Math.log10(Math.max(-low, high)) + 0.01);
    const power = Math.abs(size) > 3 && exponentformat !== "none" ? size : 0;
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.min(2 * most, Math.floor(high / step + 1e-9) - first + 1);
    return Array.from({ length: count }, (_, at) => {
      const value = (first + at) * step;
      const digits = signed(String(Number((value / 10 ** power).toPrecision(12))));
      return { value, text: power && value ? `${digits}×10${raised(power)}` : digits };
    });
  }

  function ticksOf(axis) {
    const { tickvals, ticktext, range, linear } = axis;
    if (!tickvals) return roundTicks(axis);
    return tickvals
      .map((value, at) => ({ value, text: ticktext?.[at] ?? signed(String(value)) }))
      .filter(({ value }) => linear(value) >= range[0] && linear(value) <= range[1]);
  }

  /** The pixels at shares 0 and 1 of the plotting area. Up the page, the first is the greater. */
  const endsOf = (letter, { width, height, margin }) =>
    letter === "x" ? [margin.l, width - margin.r] : [height - margin.b, margin.t];

  function scale(key, axis, range, frame) {
    const [zero, one] = endsOf(key[0], frame);
    const [start, end] = (axis.domain ?? [0, 1]).map((share) => zero + share * (one - zero));
    const linear = axis.type === "log" ? Math.log10 : Number;
    return { visible: true, ...axis, key, range, start, end, length: Math.abs(end - start), linear };
  }

  /** Widens the range of one, until a unit is as long on both. */
  function equalise(axes) {
    const perPixel = Math.max(...axes.map(({ range, length }) => (range[1] - range[0]) / length));
    for (const axis of axes) {
      const middle = (axis.range[0] + axis.range[1]) / 2;
      axis.range = [-0.5, 0.5].map((side) => middle + side * perPixel * axis.length);
    }
  }

  const labelWidth = ({ ticks, showticklabels = true }, font) =>
    showticklabels ? Math.max(0, ...ticks.map(({ text }) => fd.measure(text, font).width)) : 0;

  /** The room that a vertical axis's labels and title take. */
  const reach = (axis, font) =>
    labelWidth(axis, font) + STANDOFF_PX + fd.measure(axis.title?.text ?? "", { ...font, ...axis.title?.font }).height;

  function scalesIn(layout, ranges, frame) {
    const scales = Object.fromEntries(fd.axesOf(layout).map((key) => [key, scale(key, layout[key], ranges[key], frame)]));
    if (layout.yaxis.scaleanchor) equalise([scales.xaxis, scales.yaxis]);
    for (const axis of Object.values(scales).filter(({ range }) => range)) {
      const { range, start, end, linear } = axis;
      const perUnit = (end - start) / (range[1] - range[0]);
      axis.along = (position) => start + (position - range[0]) * perUnit;
      axis.pixel = (value) => start + (linear(value) - range[0]) * perUnit;
      axis.ticks = axis.visible ? ticksOf(axis) : [];
    }
    return { ...scales, frame };
  }

  /** Each axis by its key, with its `start` and `end` in pixels, its `ticks`, and a value's `pixel`. */
  fd.placeAxes = function (layout, ranges, frame) {
    const scales = scalesIn(layout, ranges, frame);
    const leftmost = Object.values(scales).filter(
      ({ key, anchor = "x", ticks }) => ticks && key[0] === "y" && scales[`xaxis${anchor.slice(1)}`].start === frame.margin.l,
    );
    const left = Math.max(...leftmost.map((axis) => reach(axis, layout.font)));
    const roomy = { ...frame, margin: { ...frame.margin, l: left } };
    return left > frame.margin.l ? scalesIn(layout, ranges, roomy) : scales;
  };

  /** For one of Plotly's references, such as "y2", "x domain" or "paper": the pixels of a value and of a position. */
  fd.placeIn = function (scales, reference, letter) {
    const [name, isDomain] = reference.split(" ");
    const axis = scales[`${letter}axis${name.slice(1)}`];
    if (axis && !isDomain) return axis;
    const [start, end] = axis ? [axis.start, axis.end] : endsOf(letter, scales.frame);
    const along = (share) => start + share * (end - start);
    return { start, end, along, pixel: along };
  };

  function drawGrid(picture, axis, other) {
    const rule = (value) => {
      const at = axis.pixel(value).toFixed(1);
      return axis.key[0] === "x" ? `M${at},${other.start}V${other.end}` : `M${other.start},${at}H${other.end}`;
    };
    const { ticks, range, showgrid = true, zeroline = axis.visible && axis.type !== "log" } = axis;
    const lines = (d, stroke) => fd.svg(picture, "path", { d, stroke, "shape-rendering": "crispEdges" });
    if (showgrid) lines(ticks.map(({ value }) => rule(value)).join(""), axis.gridcolor);
    if (zeroline && range[0] <= 0 && range[1] >= 0) lines(rule(0), axis.zerolinecolor);
  }

  /** Plotly would turn labels that are too close. Here every second one is left out. */
  function spaced({ ticks, pixel }, font) {
    const widest = Math.max(...ticks.map(({ text }) => fd.measure(text, font).width));
    const gap = ticks.length > 1 ? Math.abs(pixel(ticks[1].value) - pixel(ticks[0].value)) : Infinity;
    const every = Math.max(1, Math.ceil((widest + 4) / gap));
    return ticks.filter((_, at) => at % every === 0);
  }

  fd.drawAxes = function (picture, x, y, font) {
    drawGrid(picture, x, y);
    drawGrid(picture, y, x);
    const titleFont = (axis) => ({ ...font, ...axis.title?.font });
    const below = x.showticklabels === false ? [] : spaced(x, font);
    for (const { value, text } of below) {
      fd.write(picture, text, font, { x: x.pixel(value), y: y.start + 3, yanchor: "top" });
    }
    for (const { value, text } of y.showticklabels === false ? [] : y.ticks) {
      fd.write(picture, text, font, { x: x.start - 1, y: y.pixel(value), xanchor: "right" });
    }
    const under = y.start + 1 + Math.max(0, ...below.map(({ text }) => fd.measure(text, font).height)) + STANDOFF_PX;
    fd.write(picture, x.title?.text, titleFont(x), { x: (x.start + x.end) / 2, y: under, yanchor: "top" });
    const beside = { x: x.start - labelWidth(y, font) - STANDOFF_PX, y: (y.start + y.end) / 2 };
    fd.write(picture, y.title?.text, titleFont(y), { ...beside, xanchor: "right", upright: true });
  };
})(window.fuzzydash);
