// The user's table and fit. They live in this browser tab, and go to the server only to be computed on.
(function (fd) {
  "use strict";

  const KEY = "fuzzydash-table";
  let held = {};
  try {
    held = JSON.parse(sessionStorage.getItem(KEY)) ?? {};
  } catch {
    // Storage can be blocked; the table then lasts until the page is reloaded.
  }

  fd.session.extras.push(() => ({ private: held }));

  fd.session.keepers.push((reply) => {
    if (!Object.keys(reply.private).length) return;
    held = { ...held, ...reply.private };
    try {
      sessionStorage.setItem(KEY, JSON.stringify(held));
    } catch {
      // As above.
    }
  });

  fd.widgets.progress = ({ label, value }) =>
    fd.h("label", { className: "progress" }, fd.h("progress", { value }), fd.h("span", { role: "status" }, label));
})(window.fuzzydash);
