// Files in and out: Open, Save, Export, and the tables of each card.
(function (fd) {
  "use strict";

  const h = fd.h;
  const { session } = fd;
  let wanted = null;

  session.extras.push(() => ({ download: wanted }));

  function download(request) {
    wanted = request;
    session.dismiss("download");
    session.refresh();
  }

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  session.observers.push(({ file, errors }) => {
    const request = wanted;
    if (!request || !(file || errors.download)) return;
    wanted = null;
    if (file?.figure) fd.pictureOf(file.figure, request).then((picture) => save(file.name, picture));
    else if (file?.text) save(file.name, new Blob([file.text]));
  });

  /** A button with a panel under it, which closes on a click elsewhere, and on Escape (see keys.js). */
  fd.Menu = function ({ id, label, hint, className, children }) {
    const [open, setOpen] = React.useState(false);
    const box = React.useRef();
    React.useEffect(() => {
      const close = ({ target }) => box.current.contains(target) || setOpen(false);
      if (open) document.addEventListener("pointerdown", close);
      return () => document.removeEventListener("pointerdown", close);
    }, [open]);
    function dismiss() {
      setOpen(false);
      box.current.firstChild.focus();
    }
    return h(
      "div",
      { className: "menu", ref: box },
      h(
        "button",
        { id, className, title: hint, "aria-label": hint, "aria-expanded": open, onClick: () => setOpen(!open) },
        label,
      ),
      open &&
        h("div", { className: "panel", onClick: ({ target }) => target.matches("button") && dismiss() }, children),
    );
  };

  fd.fileChoice = (label, request) =>
    h(
      "button",
      { key: label, "data-file": request.ending + (request.what ?? ""), onClick: () => download(request) },
      label,
    );

  fd.TableDownload = ({ label, header, rows }) =>
    h(
      "button",
      {
        className: "latex",
        "aria-label": `${label} as LaTeX`,
        onClick: () =>
          download({
            ending: ".tex",
            what: label,
            table: [[label], header, ...rows.map((row) => row.filter((cell) => !cell.kind))],
          }),
      },
      "↓ LaTeX",
    );

  /** A hidden field, and the function that asks for a file. That goes as bytes: only the server can tell its encoding. */
  function useUpload({ id, action, accept, limit }) {
    const input = React.useRef();
    function onChange({ target }) {
      const [file] = target.files;
      if (!file) return;
      if (file.size > limit) session.complain(id, `${file.name} is too large: the limit is ${limit / 1000} kB.`);
      else {
        const onload = (event) =>
          session.edit(id, action, { name: file.name, data: event.target.result.split(",").at(-1) });
        Object.assign(new FileReader(), { onload }).readAsDataURL(file);
      }
      target.value = "";
    }
    return [h("input", { type: "file", hidden: true, ref: input, accept, onChange }), () => input.current.click()];
  }

  Object.assign(fd.widgets, {
    file({ opening, options }) {
      const [field, ask] = useUpload(opening);
      const menu = h(
        fd.Menu,
        { id: "file", label: "File ▾" },
        h("button", { id: "open", onClick: ask }, opening.label),
        h("button", { id: "save", onClick: () => download({ ending: ".toml" }) }, "Save the scenario"),
        h("p", { className: "heading" }, "Export"),
        options.map(({ label, ...request }) => fd.fileChoice(label, request)),
      );
      return h("span", { "data-control": opening.id }, menu, field);
    },

    upload(item) {
      const [field, ask] = useUpload(item);
      const button = h("button", { className: item.tone, onClick: ask }, item.label);
      return h("span", { "data-control": item.id }, button, field);
    },
  });
})(window.fuzzydash);
