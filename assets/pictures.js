// A plot, saved as a picture of a journal's column width, with its key and its notes under it.
(function (fd) {
  "use strict";

  const MILLIMETRES = { 1: 85, 2: 175 };
  const DOTS_PER_INCH = 600;
  const SWATCH = 42; // pixels from the start of a key's entry to its words
  const LEADING = 1.35;
  const PAD = 6;
  const SVG = "http://www.w3.org/2000/svg";

  function element(tag, attributes, ...children) {
    const made = document.createElementNS(SVG, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  async function drawn(figure, height = figure.layout.height) {
    const config = { plotGlPixelRatio: DOTS_PER_INCH / 96 };
    const size = { width: figure.layout.width, height };
    const text = await Plotly.toImage({ ...figure, config }, { format: "svg", ...size, imageDataOnly: true });
    return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  }

  function ruler({ size, family }) {
    const context = document.createElement("canvas").getContext("2d");
    context.font = `${size}px ${family}`;
    return (text) => context.measureText(text).width;
  }

  /** Plotly's own entries, in columns. Its legend would give each of them the width of the longest. */
  async function keyOf(key, columns, top) {
    const { width, font } = key.layout;
    const source = await drawn({ ...key, layout: { ...key.layout, legend: { traceorder: "normal" } } }, 4000);
    const [measure, cell, line] = [ruler(font), (width - PAD) / columns, LEADING * font.size];
    const entries = [...source.querySelectorAll(".legend .traces")];
    let [column, y, bottom] = [0, top, top];
    for (const entry of entries) {
      entry.querySelector(".legendtoggle")?.remove();
      const words = entry.querySelector("text");
      const lines = words.children.length ? [...words.children] : [words];
      const span = Math.ceil((SWATCH + Math.max(...lines.map((part) => measure(part.textContent)))) / cell);
      if (column + span > columns) [column, y] = [0, bottom];
      entry.setAttribute("transform", `translate(${column * cell}, ${y + (lines.length * line) / 2})`);
      [column, bottom] = [column + span, Math.max(bottom, y + lines.length * line + 1)];
    }
    const patterns = element("defs", {}, ...source.querySelectorAll("pattern"));
    return [element("g", { class: "key" }, patterns, ...entries), bottom];
  }

  function notesOf(notes, { width, font }, top) {
    const [measure, lines, line] = [ruler(font), [], LEADING * font.size];
    // An equals sign stays with both its sides.
    for (const word of notes.split(/(?<!=) (?!=)/).filter(Boolean)) {
      if (lines.length && measure(`${lines.at(-1)} ${word}`) <= width - 2 * PAD) lines.push(`${lines.pop()} ${word}`);
      else lines.push(word);
    }
    const type = { class: "notes", "font-family": font.family, "font-size": font.size, fill: font.color };
    const rows = lines.map((words, row) => element("text", { x: PAD, y: top + (row + 1) * line }, words));
    return [element("g", type, ...rows), top + lines.length * line + PAD];
  }

  async function sheetOf({ plot, key, notes }, columns) {
    const { width, height, paper_bgcolor: fill } = plot.layout;
    const sheet = await drawn(plot);
    const [entries, keyEnd] = await keyOf(key, 2 * columns, height + PAD);
    const [words, bottom] = notesOf(notes, plot.layout, keyEnd);
    sheet.prepend(element("rect", { width, height: bottom, fill }));
    sheet.append(entries, words);
    sheet.setAttribute("viewBox", `0 0 ${width} ${bottom}`);
    sheet.setAttribute("width", `${MILLIMETRES[columns]}mm`);
    sheet.setAttribute("height", `${((MILLIMETRES[columns] * bottom) / width).toFixed(2)}mm`);
    return sheet;
  }

  function checksum(bytes) {
    let crc = ~0;
    for (const byte of bytes) {
      crc ^= byte;
      for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
    }
    return ~crc >>> 0;
  }

  /** The PNG with a pHYs chunk after its header, and without any that the browser wrote. */
  function withResolution(png) {
    const chunk = new Uint8Array(21);
    const [view, source] = [new DataView(chunk.buffer), new DataView(png)];
    view.setUint32(0, 9);
    chunk.set(new TextEncoder().encode("pHYs"), 4);
    for (const at of [8, 12]) view.setUint32(at, Math.round(DOTS_PER_INCH / 0.0254));
    chunk[16] = 1; // The unit is the metre.
    view.setUint32(17, checksum(chunk.subarray(4, 17)));
    const chunks = [];
    for (let at = 8; at < png.byteLength; at += 12 + source.getUint32(at))
      if (source.getUint32(at + 4) !== view.getUint32(4)) chunks.push(png.slice(at, at + 12 + source.getUint32(at)));
    return new Blob([png.slice(0, 8), chunks[0], chunk, ...chunks.slice(1)]);
  }

  async function bitmapOf(sheet) {
    const [width, height] = ["width", "height"].map((side) =>
      Math.round((parseFloat(sheet.getAttribute(side)) / 25.4) * DOTS_PER_INCH),
    );
    for (const [side, dots] of Object.entries({ width, height })) sheet.setAttribute(side, dots);
    sheet.setAttribute("preserveAspectRatio", "none"); // or rounding leaves a clear edge
    const image = new Image();
    image.src = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(sheet)], { type: "image/svg+xml" }));
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").drawImage(image, 0, 0);
    URL.revokeObjectURL(image.src);
    const png = await new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
    return withResolution(await png.arrayBuffer());
  }

  /** The server's picture, with the zoom that the user has on screen. */
  fd.pictureOf = async function (picture, { what, ending, columns }) {
    const { layout } = picture.plot;
    const shown = document.querySelector(`#${what}.zoomed .js-plotly-plot`)?.layout ?? {};
    for (const [key, axis] of Object.entries(layout)) {
      if (/^[xy]axis/.test(key) && axis.range && shown[key]?.range && !shown[key].scaleanchor)
        axis.range = shown[key].range;
    }
    if (layout.scene && shown.scene) layout.scene.camera = shown.scene.camera;
    const sheet = await sheetOf(picture, columns);
    return ending === ".png" ? bitmapOf(sheet) : new Blob([new XMLSerializer().serializeToString(sheet)]);
  };

  fd.widgets.picture = ({ id, label }) =>
    fd.h(
      fd.Menu,
      { id: `${id}-download`, label: "↓", hint: `Save ${label} as a picture`, className: "icon" },
      [".svg", ".png"].flatMap((ending) =>
        [1, 2].map((columns) =>
          fd.fileChoice(
            `${ending.slice(1).toUpperCase()}, ${columns > 1 ? "two columns" : "one column"} (${MILLIMETRES[columns]} mm)`,
            { ending, what: id, columns },
          ),
        ),
      ),
    );
})(window.fuzzydash);
