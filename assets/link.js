// The link is the page's whole state. Controls queue edits to it, and the server answers with the
// new link and every component's properties. Only one request is in flight at a time: Dash drops
// an answer once a newer request is out, so without this a drag would never redraw.
(() => {
  const SETTLE_MS = 160;
  const HISTORY_MS = 450;
  const PATIENCE_MS = 6000;
  const PLAIN = /^(to-.*|print-link|summary)$|[^-]-(title|subtitle|note|label|caveat|value|difference|card|chart)$/;
  const IN_DOM = { children: "textContent", className: "className", href: "href", src: "src", alt: "alt" };

  const popscope = (window.popscope ??= {});
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);
  const keyOf = (id) => id.split("--")[0];

  const shown = {}; // By id and property, as JSON: what the page holds now.
  let link = location.search;
  let page = null;
  let next = null;
  let inFlight = null;
  let count = 0;
  let partlyDrawn = false;
  let pointerIsDown = false;
  let settleTimer, historyTimer, patienceTimer;

  function queue({ edit, dragging = false, opened = false }) {
    next ??= { edits: new Map(), opened: false, dragging };
    if (edit) {
      next.edits.delete(edit[0]); // Edits apply in order, so a repeated one goes last.
      next.edits.set(...edit);
    }
    next.opened ||= opened;
    next.dragging = dragging;
    clearTimeout(settleTimer);
    send();
  }

  function send() {
    if (inFlight || !next) return;
    [inFlight, next] = [next, null];
    transmit();
  }

  function transmit() {
    const { edits, opened, dragging } = inFlight;
    inFlight.number = ++count;
    document.body.dataset.state = "busy";
    setProps("request", {
      data: { number: count, page, link, edits: [...edits], dragging, fresh: opened || edits.size > 0 },
    });
    clearTimeout(patienceTimer);
    patienceTimer = setTimeout(() => {
      setProps("offline", { children: "No answer from the server. Trying again…" });
      inFlight.late = true;
      transmit();
    }, PATIENCE_MS);
  }

  // Each of Dash's updates costs some milliseconds, however small. So plain text, which no callback
  // reads and which is only ever set here, goes straight into the page.
  function write(id, props) {
    const isPlain = Object.entries(props).every(([name, value]) => name in IN_DOM && typeof value === "string");
    const element = isPlain && PLAIN.test(id) && document.getElementById(id);
    if (!element) return setProps(id, props);
    for (const [name, value] of Object.entries(props)) element[IN_DOM[name]] = value;
  }

  function apply(props) {
    for (const [id, values] of Object.entries(props)) {
      const held = (shown[id] ??= {});
      const changed = {};
      for (const [name, value] of Object.entries(values)) {
        if (name === "value" && next?.edits.has(keyOf(id))) continue; // The user has moved on.
        const text = JSON.stringify(value);
        if (held[name] !== text) [held[name], changed[name]] = [text, value];
      }
      if (Object.keys(changed).length) write(id, changed);
    }
  }

  function record() {
    clearTimeout(historyTimer);
    if (pointerIsDown) historyTimer = setTimeout(record, HISTORY_MS); // One step for a whole drag.
    else if (!inFlight?.opened && location.search !== link) history.pushState(null, "", link);
  }

  function opened({ path, title }) {
    page = path;
    if (path) document.title = `${title} · Popscope`;
    queue({ opened: true });
    return "";
  }

  function answered(response) {
    if (response?.number !== inFlight?.number) return;
    const request = inFlight;
    inFlight = null;
    clearTimeout(patienceTimer);
    if (request.late) setProps("offline", { children: "" });
    if (next?.opened) return send(); // Back or Forward has made this answer out of date.

    link = `?${response.link}`;
    partlyDrawn = request.dragging;
    apply({ ...response.props, "print-link": { children: new URL(link, location.href).href } });
    clearTimeout(historyTimer);
    if (request.opened && !request.edits.size) history.replaceState(null, "", link);
    else historyTimer = setTimeout(record, HISTORY_MS);

    popscope.work.update(response.missingWork, { page, link }, { atRest: !next && !partlyDrawn });
    document.dispatchEvent(new Event("popscope:drawn"));
    if (next) return send();
    if (partlyDrawn) settleTimer = setTimeout(() => queue({}), SETTLE_MS);
    else document.body.dataset.state = "ready";
  }

  function edited() {
    for (const { prop_id, value } of window.dash_clientside.callback_context.triggered) {
      const id = prop_id.replace(/\.value$/, "");
      const text = JSON.stringify(value ?? null);
      if (!shown[id] || shown[id].value === text) continue; // Our own update, echoed.
      shown[id].value = text;
      queue({ edit: [keyOf(id), String(value ?? "")], dragging: id.endsWith("--slider") });
    }
  }

  for (const type of ["pointerdown", "pointerup", "pointercancel", "keydown", "blur"]) {
    window.addEventListener(type, () => (pointerIsDown = type === "pointerdown"), type !== "blur");
  }

  window.addEventListener("popstate", () => {
    clearTimeout(historyTimer);
    [link, next] = [location.search, null];
    queue({ opened: true });
  });

  Object.assign(popscope, {
    edit: (key, value, dragging = false) => queue({ edit: [key, String(value)], dragging }),
    redraw: () => queue({ dragging: next?.dragging ?? false }),
    view: () => ({ page, link: link.slice(1) }),
    valueOf: (id, name) => JSON.parse(shown[id][name]),
    show: apply,
    // Waits for edits on their way, so that a value typed a moment ago is in the link.
    async address() {
      while (inFlight || next) await new Promise((resolve) => setTimeout(resolve, 20));
      record();
      return location.href;
    },
  });
  const callbacks = ((window.dash_clientside ??= {}).popscope ??= {});
  // Dash's callbacks with no output must return nothing.
  Object.assign(callbacks, { edited, opened, answered: (response) => void answered(response) });
})();
