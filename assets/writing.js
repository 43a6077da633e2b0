// Text that users write: one-line entries, the equation editor, and the typeset result.
(function (fd) {
  "use strict";

  const h = fd.h;
  // Unapplied equations outlive their editor, so that looking at another tab loses nothing.
  const unapplied = new Map();

  fd.session.observers.push((reply, { edits }) => {
    // Someone who asks for their own model may have begun to type it.
    const others = edits.filter((edit) => !fd.opensOwnModel(edit));
    if (others.some(({ id, action }) => ["example", "claim", "open"].includes(action) && !reply.errors[id]))
      unapplied.clear();
    if (reply.private.upload) unapplied.delete("data.paste");
  });

  fd.widgets.entry = function ({ id, label, value, action = "set", quiet }) {
    const [pending, setPending] = fd.usePending(id);
    const invalid = fd.useSession((state) => Boolean(state.errors[id]));
    function commit() {
      if (!pending?.editing) return;
      fd.session.edit(id, action, pending.text);
      setPending({ text: pending.text });
    }
    const input = h("input", {
      type: "text",
      value: pending?.text ?? value,
      "aria-invalid": invalid,
      "data-editing": Boolean(pending?.editing),
      onChange: ({ target }) => setPending({ text: target.value, editing: true }),
      onBlur: commit,
      onKeyDown: ({ key }) => key === "Enter" && commit(),
    });
    const caption = h("span", { className: quiet ? "unseen" : null }, label);
    return h(
      "div",
      { className: "entry", "data-control": id },
      h("label", null, caption, input),
      h(fd.Problem, { id }),
    );
  };

  /** The line that an error names, with a mark at its column. */
  function Pointer({ text, error }) {
    const [, line, column] = /^Line (\d+), column (\d+)/.exec(error) ?? [];
    if (!line) return null;
    const letters = [...(text.split("\n")[line - 1] ?? "")];
    const [before, at, after] = [
      letters.slice(0, column - 1),
      letters[column - 1],
      letters.slice(column, Number(column) + 30),
    ];
    return h(
      "pre",
      { className: "pointer", "aria-hidden": true },
      before.slice(-40).join(""),
      h("mark", null, at ?? " "),
      after.join(""),
    );
  }

  fd.widgets.editor = function ({ id, label, value, action, placeholder }) {
    const [, redraw] = React.useReducer((count) => count + 1, 0);
    const error = fd.useSession((state) => state.errors[id]);
    const busy = fd.useSession(() => fd.session.busy());
    const draft = unapplied.get(id);
    const text = draft?.text ?? value;

    function remember(next) {
      if (next) unapplied.set(id, next);
      else unapplied.delete(id);
      redraw();
    }

    function apply() {
      fd.session.edit(id, action, text);
      remember({ text, sent: text });
    }

    function discard() {
      fd.session.dismiss(id);
      remember(null);
    }

    React.useEffect(() => {
      if (draft && draft.sent === draft.text && !busy && !error) remember(null);
    });

    const area = h("textarea", {
      value: text,
      rows: Math.min(16, Math.max(5, text.split("\n").length + 1)),
      placeholder,
      spellCheck: false,
      autoCapitalize: "off",
      "aria-label": label,
      "aria-invalid": Boolean(error),
      onChange: ({ target }) => remember({ ...draft, text: target.value }),
      onKeyDown: (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && apply(),
    });
    return h(
      "div",
      { className: "editor", "data-control": id },
      area,
      h(fd.Problem, { id }),
      error && h(Pointer, { text: draft?.sent ?? text, error }),
      h(
        "div",
        { className: "controls inline" },
        h("button", { className: "primary", title: "Ctrl+Enter", onClick: apply }, "Apply"),
        draft && h("button", { onClick: discard }, "Discard changes"),
        draft && h("span", { className: "text" }, "Not applied yet"),
      ),
    );
  };

  const ATTRIBUTES = { math: { displaystyle: "true" }, mspace: { width: "0.15em" } };
  const element = ([tag, ...children]) =>
    h(tag, ATTRIBUTES[tag], ...children.map((child) => (typeof child === "string" ? child : element(child))));

  fd.widgets.math = (item) => h("div", { className: "math", tabIndex: 0 }, element(item.element));
})(window.fuzzydash);
