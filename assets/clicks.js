// Clicks anywhere in a plot. Plotly reports only those that land on a data point.
(function (fd) {
  "use strict";

  const DOUBLE_CLICK_MS = 300;
  const STILL_PX = 4;
  let pressed = null;
  let timer = null;

  const rounded = (value) => Number(value.toPrecision(4));

  /** A figure says in `layout.meta.click` which edit a click makes, and what to call each coordinate. */
  function click({ area, plot, clientX, clientY }) {
    const { id, action, x, y } = plot.layout.meta.click;
    const { xaxis, yaxis } = plot._fullLayout._plots[area.dataset.subplot];
    const box = area.getBoundingClientRect();
    const across = rounded(xaxis.p2d(clientX - box.left));
    fd.session.edit(id, action, x ? { [x]: across, ...(y && { [y]: rounded(yaxis.p2d(clientY - box.top)) }) } : across);
  }

  function onPress({ target, button, clientX, clientY }) {
    const plot = target.closest?.(".js-plotly-plot");
    const wanted = !button && target.matches?.(".nsewdrag") && plot.layout.meta?.click;
    // A second press makes a double click, which resets the zoom and nothing else.
    pressed = wanted && timer === null ? { area: target, plot, clientX, clientY } : null;
    clearTimeout(timer);
    timer = null;
  }

  function onRelease({ clientX, clientY }) {
    const press = pressed;
    pressed = null;
    if (!press || Math.hypot(clientX - press.clientX, clientY - press.clientY) > STILL_PX) return;
    timer = setTimeout(() => {
      timer = null;
      click(press);
    }, DOUBLE_CLICK_MS);
  }

  document.addEventListener("pointerdown", onPress, true);
  document.addEventListener("pointerup", onRelease, true);
})(window.fuzzydash);
