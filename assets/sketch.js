// A flat figure that is about to change again is drawn here, whole: axes, key, curves and captions.
//
// Plotly spends 30 to 80 ms on a plot, so four plots would follow a drag twice a second.
// A sketch takes a few, and its axes glide to each new range without ever cutting off the data.
(function (fd) {
  "use strict";

  const GLIDE_MS = 90;
  const FRAME_MS = 30;
  const STALLED_MS = 150; // longer than the wait for the next draft, which will paint anyway
  const ARRIVED = 0.004; // of an axis's span

  const axisKey = (name) => name.replace(/^./, "$&axis");
  const axesOfTrace = ({ xaxis = "x", yaxis = "y" }) => [axisKey(xaxis), axisKey(yaxis)];

  fd.canSketch = ({ data, layout }) =>
    data.every((trace) => trace.type === "scatter") &&
    fd.axesOf(layout).every((key) => layout[key].visible === false || (layout[key].range && !layout[key].tickformat));

  function numbers({ dtype, bdata }) {
    const text = atob(bdata);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return new (dtype === "f4" ? Float32Array : Float64Array)(bytes.buffer);
  }

  /** For each axis, the least range that holds what its final range will. A guide merely fills the view. */
  function neededRanges(traces, layout) {
    const needed = {};
    for (const trace of traces.filter(({ meta }) => meta !== "guide")) {
      [trace.x, trace.y].forEach((values, side) => {
        const key = trace.axes[side];
        let [low, high] = [Infinity, -Infinity];
        for (const value of values) {
          if (value < low) low = value;
          if (value > high) high = value;
        }
        if (low > high) return;
        if (layout[key].type === "log") [low, high] = [low, high].map((end) => Math.log10(Math.max(end, 0)));
        const [least, most] = layout[key].range;
        const [lowSoFar, highSoFar] = needed[key] ?? [most, least];
        needed[key] = [Math.min(lowSoFar, Math.max(low, least)), Math.max(highSoFar, Math.min(high, most))];
      });
    }
    return needed;
  }

  /** `share` of the way from one range to another, but never short of what is needed. */
  function glide(from, to, share, [low, high] = [Infinity, -Infinity]) {
    const next = to.map((end, at) => from[at] + share * (end - from[at]));
    const hasArrived = next.every((end, at) => Math.abs(end - to[at]) < ARRIVED * (to[1] - to[0]));
    return hasArrived ? to : [Math.min(next[0], low), Math.max(next[1], high)];
  }

  fd.Sketch = class {
    constructor(box, graph) {
      Object.assign(this, { box, graph, picture: null, layout: null, ranges: {} });
    }

    show({ data, layout }, size) {
      const before = this.layout ?? this.graph.layout ?? {};
      for (const key of fd.axesOf(layout)) {
        const { range, type = "linear" } = layout[key];
        // A time axis that is dragged must end where its slider says.
        const isNew = key.startsWith("x") && before.uirevision !== layout.uirevision;
        const isAlike = !isNew && (before[key]?.type ?? "linear") === type && !layout[key].scaleanchor;
        const follows = isAlike && fd.session.state.holding;
        this.ranges[key] = (follows && (this.ranges[key] ?? before[key]?.range)) || range;
      }
      Object.assign(this, { layout, size });
      this.traces = data.map((trace) => ({
        ...trace,
        x: numbers(trace.x),
        y: numbers(trace.y),
        axes: axesOfTrace(trace),
      }));
      this.needed = neededRanges(this.traces, layout);
      this.paint();
    }

    paint() {
      const { layout, ranges, box } = this;
      const elapsed = Math.min(performance.now() - (this.paintedAt ?? 0), 2 * FRAME_MS);
      const ranged = fd.axesOf(layout).filter((key) => layout[key].range);
      const share = 1 - Math.exp(-elapsed / GLIDE_MS);
      for (const key of ranged) ranges[key] = glide(ranges[key], layout[key].range, share, this.needed[key]);
      const picture = this.compose();
      fd.realise(picture, this.picture);
      if (!this.picture) box.append(picture.element);
      box.classList.toggle("sketched", true);
      Object.assign(this, { picture, paintedAt: performance.now() });
      clearTimeout(this.timer);
      if (ranged.some((key) => ranges[key] !== layout[key].range)) {
        this.timer = setTimeout(() => this.paint(), fd.session.state.dragging ? STALLED_MS : FRAME_MS);
      }
    }

    compose() {
      const { layout, traces } = this;
      const { width, height } = this.size;
      const picture = fd.svg(null, "svg", { class: "sketch", width, height, "font-family": layout.font.family, "aria-hidden": true });
      // Each part has a group, so that one which gains an element does not shift the others.
      const group = () => fd.svg(picture, "g", {});
      const keyHeight = fd.drawKey(group(), traces, layout, width);
      const margin = { ...layout.margin, ...this.graph._fullLayout?._size };
      margin.t = Math.max(margin.t, keyHeight);
      const scales = fd.placeAxes(layout, this.ranges, { width, height, margin });
      for (const x of Object.values(scales).filter(({ key, range }) => range && key.startsWith("x"))) {
        const y = scales[axisKey(x.anchor ?? "y")];
        fd.drawAxes(group(), x, y, layout.font);
        const own = traces.filter(({ axes }) => axes[0] === x.key);
        fd.drawTraces(picture, own, x, y);
      }
      const place = (reference, letter) => fd.placeIn(scales, reference ?? letter, letter);
      layout.shapes?.forEach((shape) => fd.drawShape(picture, shape, place));
      layout.annotations?.forEach((note) => fd.drawNote(picture, note, place, layout.font));
      return picture;
    }

    erase() {
      clearTimeout(this.timer);
      this.picture?.element.remove();
      this.box.classList.remove("sketched");
      Object.assign(this, { picture: null, layout: null, ranges: {} });
    }
  };
})(window.fuzzydash);
