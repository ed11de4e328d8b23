// Starts and cancels the background job that the tab on show needs. It only fills the server's cache,
// and a chart looks its results up by its own scenario, so it can never be given another's.
(() => {
  const popscope = (window.popscope ??= {});
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  let job = null; // { key, view, number, stage: "running" | "ended" | "failed" | "stopped" }
  let count = 0;

  function show(status) {
    popscope.show({ "work-status": { className: `work-status ${status}` } });
  }

  function start(key, view) {
    job = { key, view, number: ++count, stage: "running" };
    setProps("work-request", { data: { ...view, number: count } });
    show("working");
  }

  function fail() {
    job.stage = "failed";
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

  const callbacks = ((window.dash_clientside ??= {}).popscope ??= {});
  callbacks.workPreviewed = (number) => {
    if (number === job?.number) popscope.redraw();
  };
  callbacks.workEnded = (result) => {
    if (job?.stage !== "running") return;
    if (result.failed) fail();
    else if (result.number === job.number) {
      job.stage = "ended";
      popscope.redraw();
    }
  };
})();
