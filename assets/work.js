// Starts and cancels the background job that the tab on show needs. It only fills the server's cache,
// and a chart looks its results up by its own scenario, so it can never be given another's.
(() => {
  const popscope = (window.popscope ??= {});
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  const SILENCE_MS = 15_000;

  let job = null; // { key, view, number, stage: "running" | "ended" | "failed" | "stopped" }
  let count = 0;

  function show(status) {
    document.body.dataset.work = status; // Not a :has() rule, which restyles the page as charts draw.
    popscope.show({ "work-status": { className: `work-status ${status}` } });
  }

  function start(key, view) {
    job = { key, view, number: ++count, stage: "running", previews: 0, heard: Date.now() };
    setProps("work-request", { data: { ...view, number: count } });
    show("working");
  }

  function fail(cause = "That could not be worked out.") {
    job.stage = "failed";
    popscope.show({ "work-failure": { children: cause } });
    show("failed");
  }

  popscope.work = {
    update(missing, view, { atRest }) {
      if (missing && job?.key === missing) {
        // Had an ended job saved its results, they would have been found by now.
        if (job.stage === "ended" && atRest) fail();
        return;
      }
      if (job?.stage === "running") setProps("work-cancel", { data: job.number });
      job = null;
      if (missing && atRest) start(missing, view);
      else show(missing ? "working" : "idle");
    },
    retry: () => job && start(job.key, job.view),
    cancel() {
      if (job?.stage !== "running") return;
      setProps("work-cancel", { data: job.number });
      job.stage = "stopped";
      show("stopped");
    },
  };

  // Dash stops asking after one failed request, such as to a web worker that was killed.
  const send = window.fetch;
  window.fetch = (address, ...rest) => {
    const answer = send(address, ...rest);
    if (String(address).includes("cacheKey=")) answer.then(({ ok }) => ok && job && (job.heard = Date.now()), () => {});
    return answer;
  };
  setInterval(() => {
    if (job?.stage !== "running") return;
    if (document.hidden) job.heard = Date.now(); // A hidden tab asks only once a minute.
    if (Date.now() - job.heard > SILENCE_MS) fail("The server stopped answering about this work.");
  }, 1000);

  const callbacks = ((window.dash_clientside ??= {}).popscope ??= {});
  callbacks.workPreviewed = (previews) => {
    if (job?.stage === "running" && previews > job.previews) {
      job.previews = previews;
      popscope.redraw();
    }
  };
  callbacks.workEnded = (result) => {
    if (job?.stage !== "running" || result.number !== job.number) return;
    if (result.failure) fail(result.failure);
    else {
      job.stage = "ended";
      popscope.redraw();
    }
  };
})();
