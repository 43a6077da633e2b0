// For the classroom: Play on a slider, the panel of a lesson, and the page's look in a lesson and in Present mode.
(function (fd) {
  "use strict";

  const h = fd.h;
  const { session } = fd;
  const SWEEP_MS = 10000;
  const FRAME_MS = 50;
  let stopPlaying = null;

  session.observers.push(({ scenario, updates }) => {
    const { classList } = document.documentElement;
    classList.toggle("presenting", Boolean(scenario.view?.present));
    if (updates.lesson) classList.toggle("teaching", updates.lesson.items.length > 0);
  });

  const narrow = matchMedia("(max-width: 899px)"); // as in small.css
  session.extras.push(() => ({ narrow: narrow.matches }));
  narrow.addEventListener("change", () => session.state.scenario?.view?.present && session.refresh());

  /** Moves a slider from where it is to its end, as a slow drag would. One plays at a time. */
  fd.Play = function ({ id, name, points, min, max, step }) {
    const [playing, setPlaying] = React.useState(false);

    React.useEffect(() => {
      if (!playing) return undefined;
      const stop = () => setPlaying(false);
      const room = max - min - (points.at(-1) - points[0]);
      const from = points.at(-1) > max - step ? 0 : points[0] - min;
      const started = performance.now();
      const timer = setInterval(() => {
        const along = Math.min(room, from + (room * (performance.now() - started)) / SWEEP_MS);
        const first = Math.max(min, Math.min(min + room, Math.round((min + along) / step) * step));
        session.setHolding(true);
        session.edit(
          id,
          "drag",
          points.map((point) => Number((first + point - points[0]).toPrecision(12))),
        );
        if (along === room) stop();
      }, FRAME_MS);
      const interrupt = (event) => event.target.closest?.(".play") || stop();
      stopPlaying = stop;
      document.addEventListener("pointerdown", interrupt, true);
      return () => {
        clearInterval(timer);
        document.removeEventListener("pointerdown", interrupt, true);
        session.setHolding(false);
      };
    }, [playing]);

    function onClick() {
      stopPlaying?.();
      setPlaying(!playing);
    }

    const shape = h("path", { d: playing ? "M2 1h3v10H2zM7 1h3v10H7z" : "M2 1l9 5-9 5z" });
    const icon = h("svg", { viewBox: "0 0 12 12", "aria-hidden": true }, shape);
    return h(
      "button",
      { className: "icon play", title: "Play", "aria-label": `Play ${name}`, "aria-pressed": playing, onClick },
      icon,
    );
  };

  Object.assign(fd.widgets, {
    menu: ({ id, label, items }) => h(fd.Menu, { id, label }, fd.items(items)),

    lesson: ({ label, question, notice, items }) =>
      h(
        "section",
        { className: "lesson", "aria-label": "Lesson" },
        h("div", { className: "controls inline" }, fd.items(items)),
        h("p", { className: "text" }, label),
        h("p", { className: "question", "aria-live": "polite" }, question),
        h("details", { key: question }, h("summary", null, "What to notice"), h("p", null, notice)),
      ),
  });
})(window.fuzzydash);
