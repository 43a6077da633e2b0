// The Plot component. It keeps each plot's latest figure and the user's zoom, and chooses who draws:
// sketch.js while a handle is held or a better figure is about to come, and Plotly once it is at rest.
(function (fd) {
  "use strict";

  const LAG_MS = 300; // between Plotly's redraws, in a drag, of a figure that cannot be sketched
  const PATIENCE_MS = 1200; // for a better figure
  const FINGER = matchMedia("(pointer: coarse)");
  const figures = new Map();
  const zooms = new Map(); // by plot: the `view` that was zoomed, its axes' `ranges`, and any `camera`
  const mounted = new Map();
  let timer = null;
  let revision = 0;

  fd.axesOf = (layout) => Object.keys(layout).filter((key) => /^[xy]axis/.test(key));

  function zoomOf(id) {
    const zoom = zooms.get(id);
    return zoom?.view === figures.get(id).layout.uirevision ? zoom : null;
  }

  /** A copy, since Plotly writes into the layout that it is given. */
  function zoomed(id) {
    const { data, layout: original } = figures.get(id);
    const layout = structuredClone(original);
    const { ranges = {}, camera } = zoomOf(id) ?? {};
    for (const key of fd.axesOf(layout)) {
      // A new revision, or Plotly would apply its own memory of a zoom as well.
      Object.assign(layout[key], { uirevision: ++revision }, ranges[key] && { range: [...ranges[key]] });
    }
    if (layout.scene) Object.assign(layout.scene, { uirevision: ++revision }, camera && { camera });
    return { data, layout };
  }

  function rememberZoom(id, { graph, box }, changes) {
    const layout = graph._fullLayout;
    const leader = (key) => layout[key].matches?.replace(/^./, "$&axis") ?? key;
    const moved = Object.keys(changes).flatMap((path) => /^([xy]axis\d*)\.range/.exec(path)?.[1] ?? []);
    const camera = changes["scene.camera"];
    if (!figures.has(id) || !(moved.length || camera)) return;
    const ranges = { ...zoomOf(id)?.ranges };
    for (const key of fd.axesOf(layout)) {
      if (moved.map(leader).includes(leader(key))) ranges[key] = [...layout[key].range];
    }
    zooms.set(id, { view: figures.get(id).layout.uirevision, ranges, camera });
    box.classList.add("zoomed");
  }

  function resetZoom(id) {
    if (zooms.delete(id)) redraw(id);
  }

  function config(id, { scene }) {
    const home = { name: "home", title: "Show it all", icon: Plotly.Icons.home, click: () => resetZoom(id) };
    const tools = scene ? [] : ["zoom2d", "pan2d", "zoomOut2d"];
    return { displaylogo: false, showTips: false, doubleClick: false, modeBarButtons: [[home, ...tools]] };
  }

  async function giveToPlotly(id, plot) {
    const { box, graph } = plot;
    const { data, layout } = zoomed(id);
    Object.assign(layout, plot.size);
    // A finger scrolls the page, unless the plot has the screen to itself.
    if (FINGER.matches && !box.closest("[data-filled]")) (layout.scene ?? layout).dragmode = false;
    const isNew = !graph.layout;
    Object.assign(plot, { stale: false, drawnAt: performance.now() });
    await Plotly.react(graph, data, layout, config(id, layout));
    if (mounted.get(id) !== plot) return;
    if (isNew) {
      graph.on("plotly_relayout", (changes) => rememberZoom(id, plot, changes));
      graph.on("plotly_doubleclick", () => setTimeout(resetZoom, 0, id));
    }
    box.classList.toggle("zoomed", Boolean(zoomOf(id)));
    if (plot.stale) return;
    plot.sketch.erase();
    box.classList.remove("pending");
  }

  const canDraw = (id, { size }) => figures.has(id) && size.width > 0 && size.height > 0;

  /** Whether Plotly should wait. Only its own picture answers the pointer. */
  function isEarly(id, { box, changedAt, drawnAt }) {
    const { holding, dragging, refining } = fd.session.state;
    if (!fd.canSketch(figures.get(id))) return dragging && performance.now() - drawnAt < LAG_MS;
    return holding || (refining && performance.now() - changedAt < PATIENCE_MS && !box.matches(":hover"));
  }

  /** One plot at a time, so that the page answers the user in between. */
  function drawNext() {
    timer = null;
    const waiting = [...mounted].filter(([id, plot]) => plot.stale && canDraw(id, plot));
    const due = waiting.find(([id, plot]) => !isEarly(id, plot));
    if (due) giveToPlotly(...due);
    if (waiting.length) timer = setTimeout(drawNext, due ? 0 : LAG_MS / 6);
  }

  function redraw(id) {
    const plot = mounted.get(id);
    if (!plot) return;
    Object.assign(plot, { stale: true, changedAt: performance.now() });
    plot.box.classList.toggle("pending", canDraw(id, plot));
    if (!canDraw(id, plot)) return;
    // A sketch that is already on show is kept up to date until Plotly gets to it.
    if (fd.canSketch(figures.get(id)) && (isEarly(id, plot) || plot.sketch.picture)) plot.sketch.show(zoomed(id), plot.size);
    timer ??= setTimeout(drawNext);
  }

  fd.showFigure = function (id, figure) {
    figures.set(id, figure);
    redraw(id);
  };

  /** Call this when the pane's components are replaced. Zooms outlast them. */
  fd.forgetFigures = () => figures.clear();

  fd.session.keepers.push((reply, { edits }) => {
    if (reply.replaced && edits.some(({ action }) => action !== "link")) {
      [...zooms.keys()].forEach(resetZoom);
    }
  });

  fd.Plot = function ({ id }) {
    const ref = React.useRef();
    React.useLayoutEffect(() => {
      const box = ref.current;
      const graph = box.appendChild(document.createElement("div"));
      // The size is kept, since asking for it in a drag would lay the page out again for every plot.
      const measured = () => ({ width: box.clientWidth, height: box.clientHeight });
      const plot = { box, graph, sketch: new fd.Sketch(box, graph), size: measured(), drawnAt: 0 };
      const sizes = new ResizeObserver(() => {
        const { width, height } = plot.size;
        plot.size = measured();
        if (plot.size.width !== width || plot.size.height !== height) redraw(id);
      });
      mounted.set(id, plot);
      redraw(id);
      sizes.observe(box);
      return () => {
        sizes.disconnect();
        if (mounted.get(id) === plot) mounted.delete(id);
        plot.sketch.erase();
        Plotly.purge(graph);
        graph.remove();
      };
    }, [id]);
    return fd.h("div", { id, ref, className: "plot" });
  };

  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  fd.session.extras.push(() => ({ webgl: Boolean(context) }));
})(window.fuzzydash);
