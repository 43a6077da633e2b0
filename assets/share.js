// The address holds the whole scenario, so reload, Back, bookmarks and Share all work with nothing on the server.
// Each history entry also remembers the scenario as it was opened or adopted, which is what Reset returns to.
(function (fd) {
  "use strict";

  const h = fd.h;
  const { session } = fd;
  const SAME_GESTURE_MS = 1200;
  let lastChange = { id: null, time: 0 };
  let badLink = false;

  const openAddress = () => session.edit("link", "link", location.hash);
  const baseline = () => history.state?.baseline;
  const baselineLink = () => history.state?.link;

  session.start = () => (location.hash.length > 1 ? openAddress() : session.refresh());
  addEventListener("popstate", () =>
    location.hash.length > 1 ? openAddress() : session.edit("example", "example", "opening"),
  );

  session.observers.push((reply, { edits, holding }) => {
    const fromAddress = edits.some(({ action }) => action === "link");
    // A damaged link stays in the address bar, to be looked at, until the user changes something.
    if (edits.length) badLink = fromAddress && Boolean(reply.errors.link);
    if (!reply.link || badLink || holding) return;
    const fresh = !baselineLink() || (reply.replaced && !fromAddress && edits.at(-1).action !== "reset");
    const entry = fresh ? { baseline: reply.scenario, link: reply.link } : history.state;
    const address = `#${reply.link}`;
    if (address === location.hash && !fresh) return;
    const id = edits.at(-1)?.id;
    const repeated =
      id === lastChange.id && edits.at(-1)?.action === "drag" && performance.now() - lastChange.time < SAME_GESTURE_MS;
    const inPlace = fromAddress || repeated || !location.hash || address === location.hash;
    history[inPlace ? "replaceState" : "pushState"](entry, "", address);
    lastChange = { id, time: performance.now() };
    document.title = reply.scenario.title ? `${reply.scenario.title} · fuzzydash` : "fuzzydash";
  });

  const valueAt = (scenario, path) => path.split(".").reduce((table, key) => table?.[key], scenario);

  /** Shown only while a control differs from how the scenario was opened. Its room is always kept. */
  fd.ResetOne = function ({ id, name }) {
    const changed = fd.useSession(({ scenario }) => {
      const original = valueAt(baseline(), id);
      return original !== undefined && JSON.stringify(original) !== JSON.stringify(valueAt(scenario, id));
    });
    const onClick = () => session.edit(id, "set", valueAt(baseline(), id));
    if (id.startsWith("view")) return null;
    const style = changed ? null : { visibility: "hidden" };
    return h("button", { className: "icon reset", title: "Reset", "aria-label": `Reset ${name}`, style, onClick }, "↺");
  };

  fd.widgets.reset = () =>
    h(
      "button",
      {
        id: "reset",
        title: "Back to the scenario as it was opened, or as a fit was last adopted",
        onClick: () => session.edit("page", "reset", baselineLink()),
      },
      "Reset",
    );

  /** navigator.clipboard exists only on https and localhost, and a lab server is often neither. */
  function copy(field) {
    field.select();
    return navigator.clipboard
      ? navigator.clipboard.writeText(field.value)
      : document.execCommand("copy") || Promise.reject();
  }

  function Sharing() {
    const field = React.useRef();
    const [words, setWords] = React.useState("");
    const busy = fd.useSession(() => session.busy());
    React.useEffect(() => {
      if (busy) return;
      Promise.resolve(copy(field.current)).then(
        () => setWords("Copied. It holds the whole scenario and the open tab."),
        () => setWords("Press Ctrl+C to copy it."),
      );
    }, [busy]);
    const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
    return [
      h("input", { key: "link", ref: field, readOnly: true, value: location.href, "aria-label": "Link" }),
      h("p", { key: "words", className: "text", role: "status" }, words),
      local &&
        h(
          "p",
          { key: "local", className: "text" },
          "It opens for anyone who runs fuzzydash on their own computer too.",
        ),
    ];
  }

  fd.widgets.share = () => h(fd.Menu, { id: "share", label: "Share" }, h(Sharing));
})(window.fuzzydash);
