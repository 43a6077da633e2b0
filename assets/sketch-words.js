// A sketch's text: labels, notes and the key.
(function (fd) {
  "use strict";

  const LINE_HEIGHT = 1.3;
  const SHARES = { left: 0, top: 0, center: 0.5, middle: 0.5, right: 1, bottom: 1 };
  const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#37;": "%", "&#36;": "$" };
  const KEY = { swatch: 30, gap: 5 }; // pixels
  const MOST_REMEMBERED = 2000;
  const measured = new Map();
  const ruler = document.createElement("canvas").getContext("2d");

  /** Plotly's markup, as lines of plain text. */
  const linesOf = (text) =>
    text
      .split("<br>")
      .map((line) => line.replace(/<[^>]*>/g, "").replace(/&[#\w]+;/g, (entity) => ENTITIES[entity] ?? entity));

  function measure(text, size, family) {
    ruler.font = `${size}px ${family}`;
    const lines = text ? linesOf(text) : [];
    const width = Math.max(0, ...lines.map((line) => ruler.measureText(line).width));
    return { lines, width, height: lines.length * LINE_HEIGHT * size };
  }

  /** Every figure has the same typeface, so its name is no part of the key. */
  fd.measure = function (text, { size, family }) {
    const key = `${size} ${text}`;
    if (measured.size > MOST_REMEMBERED) measured.clear();
    if (!measured.has(key)) measured.set(key, measure(text, size, family));
    return measured.get(key);
  };

  /** The anchors say which side of the text lies at (x, y). `upright` text reads from bottom to top. */
  fd.write = function (picture, text, font, { x, y, xanchor = "center", yanchor = "middle", upright, bgcolor }) {
    if (!text) return;
    const size = fd.measure(text, font);
    const [width, height] = upright ? [size.height, size.width] : [size.width, size.height];
    const [left, top] = [x - SHARES[xanchor] * width, y - SHARES[yanchor] * height];
    if (bgcolor) fd.svg(picture, "rect", { x: left, y: top, width, height, fill: bgcolor });
    const transform = `translate(${left + width / 2},${top + height / 2})${upright ? " rotate(-90)" : ""}`;
    size.lines.forEach((line, at) => {
      const baseline = font.size * (0.35 + LINE_HEIGHT * (at - (size.lines.length - 1) / 2));
      const look = { "font-size": font.size, fill: font.color, "text-anchor": "middle" };
      fd.svg(picture, "text", { transform, y: baseline, ...look }, line);
    });
  };

  fd.drawNote = function (picture, note, place, font) {
    const [across, up] = [place(note.xref, "x"), place(note.yref, "y")];
    const [x, y] = [across.along(note.x), up.along(note.y)];
    const isOff = ({ range, start, end }, pixel) => range && (pixel - start) * (pixel - end) > 0;
    if (isOff(across, x) || isOff(up, y)) return;
    const at = { x: x + (note.xshift ?? 0), y: y - (note.yshift ?? 0), upright: note.textangle === -90 };
    fd.write(picture, note.text, { ...font, ...note.font }, { ...note, ...at });
  };

  /** In rows along the top. Gives the height that they take. */
  fd.drawKey = function (picture, traces, { font, margin, showlegend }, width) {
    const entries = showlegend ? traces.filter((trace) => trace.showlegend) : [];
    const row = LINE_HEIGHT * font.size + KEY.gap;
    let [x, y] = [margin.l, KEY.gap + row / 2];
    for (const trace of entries) {
      const length = KEY.swatch + 3 * KEY.gap + fd.measure(trace.name, font).width;
      if (x > margin.l && x + length > width) [x, y] = [margin.l, y + row];
      const swatch = trace.fill ? `M${x + KEY.gap},${y - 4}h${KEY.swatch}v8h${-KEY.swatch}Z` : `M${x + KEY.gap},${y}h${KEY.swatch}`;
      fd.drawCurve(picture, trace, swatch);
      fd.drawDots(picture, trace, [[x + KEY.gap + KEY.swatch / 2, y]]);
      fd.write(picture, trace.name, font, { x: x + KEY.swatch + 2 * KEY.gap, y, xanchor: "left" });
      x += length;
    }
    return entries.length ? y + row / 2 + KEY.gap : 0;
  };
})(window.fuzzydash);
