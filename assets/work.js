// Starts and cancels the background job that the tab on show needs. It only fills the server's cache,
// and a chart looks its results up by its own scenario, so it can never be given another's.
(() => {
  const popscope = (window.popscope ??= {});
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  let job = null; // { key, link, number, stage: "running" | "ended" | "failed" }
  let count = 0;

  function show(status) {
    popscope.show({ "work-status": { className: `work-status ${status}` } });
  }

  function start(key, link) {
    job = { key, link, number: ++count, stage: "running" };
    setProps("work-request", { data: { link, number: count } });
    show("working");
  }

  function fail() {
    job.stage = "failed";
    show("failed");
  }

  popscope.work = {
    update(missing, link, { atRest }) {
      if (missing && job?.key === missing) {
        // Had an ended job saved its results, they would have been found by now.
        if (job.stage === "ended" && atRest) fail();
        return;
      }
      if (job?.stage === "running") setProps("work-cancel", { data: job.number });
      job = null;
      if (missing && atRest) start(missing, link);
      else show(missing ? "working" : "idle");
    },
    retry: () => job && start(job.key, job.link),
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
