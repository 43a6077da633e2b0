// The Controls component, which draws the items that fuzzydash/web/page/widgets.py describes.
(function (fd) {
  "use strict";

  const h = (fd.h = React.createElement);

  const HOMELESS =
    "page link file download example claim run.approach overlays sliders systems view.starts view.pinned data.file data.fit".split(
      " ",
    );

  /** A value read from the session, which redraws its component when it changes. */
  fd.useSession = (read) => React.useSyncExternalStore(fd.session.subscribe, () => read(fd.session.state));

  /** What the user has entered, shown in place of the server's value until the server has accepted it. */
  fd.usePending = function (id) {
    const [pending, setPending] = React.useState(null);
    React.useEffect(() => {
      if (pending === null || pending.editing) return undefined;
      return fd.session.subscribe(() => {
        const { holding, errors } = fd.session.state;
        if (!fd.session.busy() && !holding && !errors[id]) setPending(null);
      });
    }, [id, pending]);
    return [pending, setPending];
  };

  fd.Problem = function ({ id }) {
    const error = fd.useSession((state) => state.errors[id]);
    return error ? h("p", { className: "problem", role: "alert" }, error) : null;
  };

  const Item = React.memo(
    ({ item }) => h(fd.widgets[item.kind], item),
    (before, after) => JSON.stringify(before.item) === JSON.stringify(after.item),
  );

  fd.items = (items) => items.map((item) => h(Item, { item, key: `${item.kind} ${item.id} ${item.name ?? ""}` }));

  fd.Controls = ({ id, className, items }) => h("div", { id, className: `controls ${className}` }, fd.items(items));

  function options(choices) {
    const option = ({ value, label, refusal }) =>
      h("option", { value, key: value, disabled: Boolean(refusal) }, refusal ? `${label} (${refusal})` : label);
    const groups = [...new Set(choices.map((choice) => choice.group))];
    return groups.map((group) => {
      const members = choices.filter((choice) => choice.group === group).map(option);
      return group ? h("optgroup", { label: group, key: group }, members) : members;
    });
  }

  Object.assign(fd.widgets, {
    text: ({ label, tone }) => h("p", { className: `text ${tone}`, role: tone === "warning" ? "status" : null }, label),

    group: ({ label, aside, items, open }) =>
      h("details", { className: "group", open }, h("summary", null, label, h("span", null, aside)), fd.items(items)),

    checks({ id, label, value, options: choices, action = "set" }) {
      const [pending, setPending] = fd.usePending(null);
      const picked = pending?.value ?? value;
      const toggle = (key) => {
        const next = picked.includes(key) ? picked.filter((other) => other !== key) : [...picked, key];
        fd.session.edit(id, action, next);
        setPending({ value: next });
      };
      const box = ({ value: key, label: words, refusal }) =>
        h(
          "label",
          { key, className: refusal ? "refused" : null },
          h("input", {
            type: "checkbox",
            value: key,
            disabled: Boolean(refusal),
            checked: !refusal && picked.includes(key),
            onChange: () => toggle(key),
          }),
          refusal ? `${words} (${refusal})` : words,
        );
      const group = { className: "checks", role: "group", "aria-label": label, "data-control": id };
      return h("div", group, h("span", null, label), h("div", null, choices.map(box), h(fd.Problem, { id })));
    },

    finding: ({ label, status, tone, printed, computed, reason, extent, open, rows }) =>
      h(
        "article",
        { className: "finding" },
        h("span", { className: `badge ${tone}` }, status),
        h("div", null, h("h3", null, label), h("p", { className: "text" }, reason)),
        h("dl", null, h("dt", null, "Printed"), h("dd", null, printed), h("dt", null, "Ours"), h("dd", null, computed)),
        fd.items([open]),
        rows && h("details", null, h("summary", null, extent), fd.items([rows])),
      ),

    button: ({ id, label, action, value, hint, tone, refusal }) =>
      h(
        "button",
        {
          "data-control": id,
          "data-action": action,
          className: tone,
          title: refusal || hint,
          disabled: Boolean(refusal),
          onClick: () => fd.session.edit(id, action, value),
        },
        label,
      ),

    select({ id, label, value, options: choices, action = "set", quiet, brief }) {
      const [pending, setPending] = fd.usePending(null);
      const onChange = ({ target }) => {
        fd.session.edit(id, action, target.value);
        setPending({ value: target.value });
      };
      const menu = { "data-control": id, "data-action": action, value: pending?.value ?? value, onChange };
      const list = h("select", menu, options(choices));
      // Where there is little room, the closed menu shows only the `brief` name of what is chosen.
      const field = brief ? h("span", { className: "brief" }, h("span", { "aria-hidden": true }, brief), list) : list;
      return h(
        "div",
        { className: "choice" },
        h("label", null, h("span", { className: quiet ? "unseen" : null }, label), field),
        !HOMELESS.includes(id) && !["shape", "orders"].includes(action) && h(fd.Problem, { id }),
      );
    },

    tabs({ id, label, value, options: choices }) {
      const tab = (choice) =>
        h(
          "button",
          {
            key: choice.value,
            "data-tab": choice.value,
            "aria-current": choice.value === value ? "page" : null,
            onClick: () => fd.session.edit(id, "set", choice.value),
          },
          choice.label,
        );
      return h("nav", { className: "tabs", "aria-label": label }, choices.map(tab));
    },

    table({ label, header, numeric, rows, bare }) {
      const cells = (tag, texts) =>
        texts.map((text, at) =>
          h(tag, { key: at, className: numeric[at] ? "number" : null }, text.kind ? fd.items([text]) : text),
        );
      const table = h(
        "div",
        { className: "table", tabIndex: 0, role: "group", "aria-label": label },
        h(
          "table",
          null,
          h("thead", { className: bare ? "unseen" : null }, h("tr", null, cells("th", header))),
          h(
            "tbody",
            null,
            rows.map((row, at) => h("tr", { key: at }, cells("td", row))),
          ),
        ),
      );
      if (bare || !numeric.length) return table;
      return h("div", { className: "tabled" }, table, h(fd.TableDownload, { label, header, rows }));
    },

    /** Errors that have no field to stand beside, and the server's word on the last change. */
    messages() {
      const failed = fd.useSession((state) => HOMELESS.filter((id) => state.errors[id]).join());
      const news = fd.useSession((state) => state.message);
      const bar = (id, content) =>
        h(
          "div",
          { key: id, className: id === "message" ? "message news" : "message" },
          content,
          h("button", { className: "icon", "aria-label": "Dismiss", onClick: () => fd.session.dismiss(id) }, "×"),
        );
      const errors = failed ? failed.split(",").map((id) => bar(id, h(fd.Problem, { id }))) : [];
      return news ? [...errors, bar("message", h("p", { role: "status" }, news))] : errors;
    },

    row: ({ items }) => h("div", { className: "wrapping" }, fd.items(items)),

    status({ label, tone, progress }) {
      if (fd.useSession((state) => state.offline)) {
        const words = "The server is not answering. Your settings are kept; trying again…";
        return h("span", { className: "status offline", role: "alert" }, words);
      }
      return h("span", { className: `status ${tone}`, style: { "--progress": `${100 * progress}%` } }, label);
    },

    skip() {
      const onClick = () => [...document.querySelectorAll(".tab-bar button")].find((one) => one.offsetWidth).focus();
      return h("button", { className: "skip", onClick }, "Skip the controls");
    },

    /** On a phone, shows and hides the sliders or the tool bar. */
    fold({ name, label }) {
      const [open, setOpen] = React.useState(false);
      React.useEffect(() => void document.body.classList.toggle(`${name}-shown`, open), [open]);
      return h("button", { className: `fold ${name}`, "aria-expanded": open, onClick: () => setOpen(!open) }, label);
    },
  });
})(window.fuzzydash);
