// What a sketch draws on its axes: curves, dots and rules.
(function (fd) {
  "use strict";

  const DASHES = { dot: [1, 1], dash: [3, 3], longdash: [5, 5], dashdot: [3, 1, 1, 1], longdashdot: [5, 2, 1, 2] };
  const POINTING = { "triangle-up": [0, -1], "triangle-down": [0, 1], "triangle-left": [-1, 0], "triangle-right": [1, 0] };
  const FAR_PX = 1e5;

  function stroke({ color, width = 2, dash = "solid" } = {}) {
    const pattern = DASHES[dash]?.map((length) => length * Math.max(3, width)).join() ?? dash.replace("solid", "none");
    return { stroke: width && color ? color : "none", "stroke-width": width, "stroke-dasharray": pattern };
  }

  function outline({ symbol = "circle", size = 6 }, x, y) {
    const [r, tip] = [size / 2, 0.65 * size];
    if (symbol.startsWith("square")) return `M${x - r},${y - r}h${size}v${size}h${-size}Z`;
    if (symbol.startsWith("diamond")) return `M${x},${y - tip}l${tip},${tip}l${-tip},${tip}l${-tip},${-tip}Z`;
    if (symbol in POINTING) {
      const [across, down] = POINTING[symbol];
      const corner = (ahead, aside) => `${x + r * (ahead * across - aside * down)},${y + r * (ahead * down + aside * across)}`;
      return `M${corner(1, 0)}L${corner(-0.5, 1.15)}L${corner(-0.5, -1.15)}Z`;
    }
    if (symbol === "x") return `M${x - r},${y - r}l${size},${size}m0,${-size}l${-size},${size}`;
    return `M${x - r},${y}a${r},${r} 0 1 0 ${size},0a${r},${r} 0 1 0 ${-size},0`;
  }

  /** `points` are pairs of pixels. */
  fd.drawDots = function (parent, { marker = {}, line, mode }, points) {
    if (!mode.includes("markers") || !points.length) return;
    const colour = marker.color ?? line?.color;
    const isOpen = /open$|^x$/.test(marker.symbol);
    const d = points.map((point) => outline(marker, ...point)).join("");
    fd.svg(parent, "path", { d, ...(isOpen ? { fill: "none", ...stroke({ color: colour }) } : { fill: colour }) });
  };

  fd.drawCurve = function (parent, { line, fill, fillcolor, mode }, d) {
    if (d && mode.includes("lines")) fd.svg(parent, "path", { d, fill: fill ? fillcolor : "none", ...stroke(line) });
  };

  const rounded = (pixel) => Math.round(4 * Math.max(-FAR_PX, Math.min(FAR_PX, pixel))) / 4;

  function pathThrough(trace, x, y) {
    let [d, pen, lastX, lastY] = ["", "M", NaN, NaN];
    for (let at = 0; at < trace.x.length; at++) {
      const [across, up] = [rounded(x.pixel(trace.x[at])), rounded(y.pixel(trace.y[at]))];
      if (Number.isNaN(across + up)) pen = "M";
      else if (pen === "M" || Math.abs(across - lastX) + Math.abs(up - lastY) >= 1) {
        d += `${pen}${across},${up}`;
        [pen, lastX, lastY] = ["L", across, up];
      }
    }
    return d;
  }

  /** Curves are clipped to the panel. A dot whose centre is inside it is drawn whole. */
  fd.drawTraces = function (picture, traces, x, y) {
    const area = { x: x.start, y: y.end, width: x.length, height: y.length };
    const panel = fd.svg(picture, "svg", { class: "area", ...area, viewBox: Object.values(area).join(" ") });
    const dots = fd.svg(picture, "g", {});
    const isInside = ([across, up]) =>
      across > x.start - 0.5 && across < x.end + 0.5 && up < y.start + 0.5 && up > y.end - 0.5;
    for (const trace of traces) {
      const layer = fd.svg(panel, "g", { class: trace.meta ?? "data", "data-name": trace.name ?? "" });
      fd.drawCurve(layer, trace, trace.mode.includes("lines") && pathThrough(trace, x, y));
      if (!trace.mode.includes("markers")) continue;
      const points = Array.from(trace.x, (value, at) => [x.pixel(value), y.pixel(trace.y[at])].map(rounded));
      fd.drawDots(dots, trace, points.filter(isInside));
    }
  };

  fd.drawShape = function (picture, shape, place) {
    const within = ({ start, end, pixel }, value) =>
      Math.max(Math.min(start, end), Math.min(Math.max(start, end), pixel(value)));
    const [x0, x1] = [shape.x0, shape.x1].map((value) => within(place(shape.xref, "x"), value));
    const [y0, y1] = [shape.y0, shape.y1].map((value) => within(place(shape.yref, "y"), value));
    const d = shape.type === "rect" ? `M${x0},${y0}H${x1}V${y1}H${x0}Z` : `M${x0},${y0}L${x1},${y1}`;
    fd.svg(picture, "path", { d, fill: shape.fillcolor ?? "none", ...stroke(shape.line) });
  };
})(window.fuzzydash);
