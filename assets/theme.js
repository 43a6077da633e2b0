// Light or dark: the system's choice until the user makes one.
(function (fd) {
  "use strict";

  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  try {
    chosen = localStorage.getItem("fuzzydash-theme");
  } catch {
    // Storage can be blocked; the choice then lasts until the page closes.
  }

  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const paint = () => (document.documentElement.dataset.theme = isDark() ? "dark" : "light");

  function repaint() {
    paint();
    fd.session.refresh();
  }

  function toggle() {
    chosen = isDark() ? "light" : "dark";
    repaint();
    try {
      localStorage.setItem("fuzzydash-theme", chosen);
    } catch {
      // As above.
    }
  }

  paint();
  system.addEventListener("change", repaint);
  fd.session.extras.push(() => ({ dark: isDark() }));
  const words = "Switch between light and dark";
  fd.widgets.theme = () => fd.h("button", { id: "theme", "aria-label": words, title: words, onClick: toggle }, "◐");
})(window.fuzzydash);
