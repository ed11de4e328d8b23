// The link is the page's whole state. Controls queue edits to it, and the server answers with the
// new link and every component's properties. Only one request is in flight at a time, so the
// latest input always wins and a drag redraws as often as the answers come.
(() => {
  const SETTLE_MS = 160;
  const HISTORY_MS = 450;
  const PATIENCE_MS = 6000;
  const RETRY_MS = 1000;
  const HANDOVER_MS = 500;

  const popscope = (window.popscope ??= {});
  const keyOf = (id) => id.split("--")[0];
  const say = (children) => popscope.show({ offline: { children } });
  const scriptsLoaded = new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));

  let link = location.search;
  let page = null;
  let next = null;
  let inFlight = null;
  let pointerIsDown = false;
  let isTyped = false; // Into a box, which Dash hands over a moment after the box is left.
  let settleTimer, historyTimer;

  function queue({ edit, dragging = false, opened = false }) {
    next ??= { edits: new Map(), opened: false, dragging };
    if (edit) {
      isTyped = false;
      next.edits.delete(edit[0]); // Edits apply in order, so a repeated one goes last.
      next.edits.set(...edit);
    }
    next.opened ||= opened;
    next.dragging = dragging;
    clearTimeout(settleTimer);
    send();
  }

  async function send() {
    if (inFlight || !next) return;
    [inFlight, next] = [next, null];
    const { edits, opened, dragging } = inFlight;
    const fresh = opened || edits.size > 0;
    document.body.dataset.state = "busy";
    const answer = await ask({ page, link, edits: [...edits], dragging, fresh });
    if (answer.refusal) return refused(answer.refusal);
    if (fresh) say("");
    answered(answer);
  }

  // Asks until the server answers.
  async function ask(request) {
    let isLate = false;
    const late = () => ((isLate = true), say("No answer from the server. Trying again…"));
    const timer = setTimeout(late, PATIENCE_MS);
    let answer = null;
    while (!answer) {
      try {
        answer = await (await popscope.post("state", request, 60)).json();
      } catch (error) {
        if (error.refused) answer = { refusal: error.message };
        else late(), await popscope.pause(RETRY_MS);
      }
    }
    clearTimeout(timer);
    if (isLate) say("");
    return answer;
  }

  function refused(cause) {
    const { edits } = inFlight;
    inFlight = null;
    say(`${edits.size ? "That change was not made" : "This could not be drawn"}: ${cause}.`);
    if (next) send();
    else if (edits.size) queue({}); // To put the controls back.
    else document.body.dataset.state = "ready";
  }

  function record() {
    clearTimeout(historyTimer);
    if (pointerIsDown) historyTimer = setTimeout(record, HISTORY_MS); // One step for a whole drag.
    else if (!inFlight?.opened && location.search !== link) history.pushState(null, "", link);
  }

  // The first answer comes with the page.
  async function open({ path, title, handover, answer }) {
    page = path;
    if (path) document.title = `${title} · Popscope`;
    inFlight = { edits: new Map(), opened: true, dragging: false };
    await scriptsLoaded;
    while (!Object.keys(handover.contents).every((id) => document.getElementById(id))) await popscope.pause(10);
    popscope.takeOver(handover, answer.props);
    document.body.dataset.state = "busy";
    answered(answer);
  }

  function answered({ props, missingWork, link: query }) {
    const request = inFlight;
    inFlight = null;
    if (next?.opened) return send(); // Back or Forward has made this answer out of date.

    link = `?${query}`;
    for (const id in props) if (next?.edits.has(keyOf(id))) delete props[id].value; // The user has moved on.
    popscope.show({ ...props, "print-link": { children: new URL(link, location.href).href } });
    clearTimeout(historyTimer);
    if (request.opened && !request.edits.size) history.replaceState(null, "", link);
    else if (request.edits.size && !request.dragging) record();
    else historyTimer = setTimeout(record, HISTORY_MS);

    popscope.work.update(missingWork, { page, link }, { atRest: !next && !request.dragging });
    if (next) return send();
    if (request.dragging) settleTimer = setTimeout(() => queue({}), SETTLE_MS);
    else document.body.dataset.state = "ready";
  }

  function edited() {
    for (const { prop_id, value } of window.dash_clientside.callback_context.triggered) {
      const id = prop_id.replace(/\.value$/, "");
      if (!popscope.isUsersValue(id, value)) continue;
      const isSlider = id.endsWith("--slider");
      popscope.edit(keyOf(id), value ?? "", isSlider);
      if (isSlider) popscope.show({ [`${keyOf(id)}--box`]: { value } }); // While the server works.
    }
  }

  for (const type of ["pointerdown", "pointerup", "pointercancel", "keydown", "blur"]) {
    window.addEventListener(type, () => (pointerIsDown = type === "pointerdown"), type !== "blur");
  }

  document.addEventListener("input", ({ target }) => (isTyped ||= /--(box|text|path)$/.test(target.id)));

  // Waits for edits on their way, so that a value typed a moment ago is in the link and the page.
  async function settled() {
    for (let waited = 0; isTyped && waited < HANDOVER_MS; waited += 20) await popscope.pause(20);
    isTyped = false;
    while (inFlight || next) await popscope.pause(20);
  }

  window.addEventListener("popstate", () => {
    clearTimeout(historyTimer);
    [link, next] = [location.search, null];
    queue({ opened: true });
  });

  Object.assign(popscope, {
    edit: (key, value, dragging = false) => queue({ edit: [key, String(value).toWellFormed()], dragging }),
    redraw: () => queue({ dragging: next?.dragging ?? false }),
    view: () => ({ page, link: link.slice(1) }),
    settled,
    async address() {
      await settled();
      record();
      return location.href;
    },
  });
  const callbacks = ((window.dash_clientside ??= {}).popscope ??= {});
  Object.assign(callbacks, { edited, opened: (first) => (open(first), window.dash_clientside.no_update) });
})();
