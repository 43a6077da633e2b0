// A plot, saved as a picture.
(function (fd) {
  "use strict";

  const PRINT_SIZE = { width: 760, height: 480 };
  const PNG_SCALE = 3; // 300 dots per inch across a page

  /** The server's figure for print, with the zoom that the user has on screen. */
  fd.pictureOf = async function (figure, { what, ending }) {
    const plot = document.querySelector(`#${what} .js-plotly-plot`);
    for (const [key, axis] of Object.entries(figure.layout)) {
      if (/^[xy]axis/.test(key) && axis.range && plot.layout[key]?.range && !plot.layout[key].scaleanchor)
        axis.range = plot.layout[key].range;
    }
    if (figure.layout.scene) figure.layout.scene.camera = plot.layout.scene.camera;
    const format = ending.slice(1);
    const size = { ...PRINT_SIZE, width: plot.clientWidth > 900 ? 1100 : PRINT_SIZE.width };
    const image = await Plotly.toImage(figure, {
      format,
      ...size,
      scale: format === "png" ? PNG_SCALE : 1,
      imageDataOnly: true,
    });
    return new Blob([format === "svg" ? image : Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0))]);
  };

  fd.widgets.picture = ({ id, label }) =>
    fd.h(fd.Menu, { id: `${id}-download`, label: "↓", hint: `Save ${label} as a picture`, className: "icon" }, [
      fd.fileChoice("SVG, for a paper", { ending: ".svg", what: id }),
      fd.fileChoice("PNG, 300 dpi", { ending: ".png", what: id }),
    ]);
})(window.fuzzydash);
