// Holds the scenario and talks to the server.
//
// The quick channel carries edits and brings back drafts. It has one request in flight, and then sends the
// latest values: without that gate, each step of a drag would supersede the last and nothing would redraw.
// The slow channel asks for refinement, stage by stage, for as long as the scenario stays the same.
//
// Dash loads the scripts in alphabetical order, so those that the rest build on have a number.
// It finds our React components in this object.
window.fuzzydash = { widgets: {} };

(function (fd) {
  "use strict";

  const PATIENCE_MS = { quick: 30000, slow: 120000 };
  const RETRY_MS = [150, 500, 1000, 2000, 3000];
  const REST_MS = 250; // a handle that is held still for this long gets a refined picture
  const PREFIX = JSON.parse(document.querySelector("#_dash-config").textContent).requests_pathname_prefix;

  const state = { scenario: null, tab: "", errors: {}, message: "", offline: false, redraws: 0 };
  // A handle is `holding` from press to release, and `dragging` only while it moves.
  Object.assign(state, { holding: false, dragging: false });
  const channels = { quick: { request: null }, slow: { request: null } };
  const listeners = new Set();
  const shown = new Map();
  let queued = [];
  let wanted = false;
  let serial = 0;
  let failures = 0;
  let resting = null;

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const busy = () => wanted || channels.quick.request !== null;

  function notify() {
    document.body.dataset.busy = busy() || channels.slow.request !== null;
    listeners.forEach((listener) => listener());
  }

  function transmit(name, edits, putOff = false) {
    const channel = channels[name];
    channel.request = {
      serial: ++serial,
      scenario: state.scenario,
      edits,
      dragging: state.dragging,
      holding: state.holding,
      mounted: state.tab,
      put_off: putOff,
      ...Object.assign({}, ...fd.session.extras.map((extra) => extra())),
    };
    clearTimeout(channel.timer);
    channel.timer = setTimeout(() => fail(name, channel.request?.serial), PATIENCE_MS[name]);
    post(name, channel);
  }

  function post(name, channel) {
    const { request } = channel;
    channel.call = new AbortController();
    const headers = { "Content-Type": "application/json" };
    const options = { method: "POST", headers, body: JSON.stringify(request), signal: channel.call.signal };
    fetch(`${PREFIX}_${name}`, options)
      .then((response) => (response.ok ? response.json() : Promise.reject(response)))
      .then(
        (reply) => receive(name, reply),
        ({ status }) => (status === 400 || status === 413 ? refuse : fail)(name, request.serial, status),
      );
  }

  /** Hanging up tells the server that nobody waits for the reply. */
  function drop(name) {
    clearTimeout(channels[name].timer);
    channels[name].call?.abort();
    channels[name].request = null;
  }

  function sendEdits() {
    if (!wanted || channels.quick.request) return;
    wanted = false;
    transmit("quick", queued.splice(0));
  }

  function pump() {
    sendEdits();
    notify();
  }

  /** Redraw, abandoning any refinement of the old picture. */
  function refresh() {
    wanted = true;
    drop("slow");
    pump();
  }

  function edit(id, action, value) {
    // Only the latest position of a handle matters.
    if (action === "drag" && queued.at(-1)?.id === id && queued.at(-1).action === action) queued.pop();
    queued.push({ id, action, value });
    if (state.holding) {
      state.dragging = true;
      clearTimeout(resting);
      resting = setTimeout(rest, REST_MS);
    }
    refresh();
  }

  function rest() {
    clearTimeout(resting);
    state.dragging = false;
    refresh();
  }

  function fail(name, failedSerial) {
    const channel = channels[name];
    if (!channel.request || channel.request.serial !== failedSerial) return;
    state.offline = ++failures > 1;
    clearTimeout(channel.timer);
    channel.timer = setTimeout(
      () => {
        queued = [...channel.request.edits, ...queued].slice(-100);
        drop(name);
        refresh();
      },
      RETRY_MS[Math.min(failures, RETRY_MS.length) - 1],
    );
    notify();
  }

  /** Sending the same request again would be refused again, so its edits are given up. */
  function refuse(name, refusedSerial, status) {
    if (channels[name].request?.serial !== refusedSerial) return;
    drop(name);
    state.errors.page = status === 413 ? "That is more than this server accepts." : "The server refused that change.";
    pump();
  }

  function show(updates) {
    if (updates.pane) {
      shown.clear();
      fd.forgetFigures();
    }
    for (const [id, props] of Object.entries(updates)) {
      // Screen readers get their summaries when the handle comes to rest.
      if (state.dragging && id.endsWith("-summary")) continue;
      const text = JSON.stringify(props);
      if (shown.get(id) === text) continue;
      shown.set(id, text);
      if (props.figure) fd.showFigure(id, props.figure);
      else setProps(id, props);
    }
  }

  /** The jitter keeps a class that was turned away together from coming back together. */
  function refineAfter(delay = 0, putOff = false) {
    if (!delay) return transmit("slow", [], putOff);
    channels.slow.request = { serial: 0, edits: [] };
    channels.slow.timer = setTimeout(() => transmit("slow", [], putOff), delay * (0.5 + Math.random()));
  }

  function receive(name, reply) {
    if (reply.serial !== channels[name].request?.serial) return;
    if (reply.busy) {
      drop(name);
      refineAfter(reply.wait_ms, true);
      return;
    }
    const { edits, holding } = channels[name].request;
    drop(name);
    failures = 0;
    Object.assign(state, { offline: false, scenario: reply.scenario, tab: reply.tab, refining: reply.pending });
    state.errors = { ...(reply.replaced ? {} : state.errors), ...reply.errors };
    fd.session.keepers.forEach((keeper) => keeper(reply, { edits }));
    if (edits.length) state.message = reply.message;
    // The next request leaves before this reply is drawn, so that server and browser work at the same time.
    if (reply.pending && !wanted && !state.dragging) refineAfter(reply.wait_ms);
    sendEdits();
    show(reply.updates);
    state.redraws += 1;
    fd.session.observers.forEach((observer) => observer(reply, { edits, holding }));
    notify();
  }

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.fuzzydash = {
    // Dash calls this when the page is ready.
    start: () => void (serial || fd.session.start()),
  };

  fd.session = {
    state,
    edit,
    refresh,
    busy,
    start: refresh,
    extras: [], // functions that add fields to each request
    keepers: [], // functions that take from each reply what the next request needs
    observers: [], // functions that see each reply once it is drawn
    setHolding(holding) {
      state.holding = holding;
      if (holding) notify();
      else rest();
    },
    complain(id, error) {
      state.errors[id] = error;
      notify();
    },
    dismiss(id) {
      if (id === "message") state.message = "";
      fd.session.complain(id, null);
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
})(window.fuzzydash);
