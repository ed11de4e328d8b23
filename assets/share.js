// One dialog for every chart: its data as a table, its exports, and the code that gives it.
(() => {
  const popscope = (window.popscope ??= {});
  const POLL_MS = 500;

  // Resolves once any slow work is done, and calls `drawn` with each answer on the way.
  popscope.fetchView = async ({ page, chart, link }, drawn, isWanted = () => true) => {
    while (isWanted()) {
      const answer = await (await popscope.post("view", { page, chart, link })).json();
      drawn(answer);
      if (!answer.pending) return answer;
      await popscope.pause(POLL_MS);
    }
  };

  popscope.share = async (slide) => {
    const { element } = popscope;
    const status = element("p", { role: "status", class: "help" }, "Working this out…");
    const [heading, body] = [element("h2", {}, "Data and exports"), element("div")];
    const close = element("button", { "data-plain": "1", onclick: () => dialog.close() }, "Close");
    const dialog = element("dialog", { class: "share", "aria-label": "Data and exports", onclose: () => dialog.remove() }, element("div", { class: "row" }, heading, close), status, body);
    document.body.append(dialog);
    dialog.showModal();

    async function attempt(doing, work) {
      status.textContent = doing;
      try {
        status.textContent = (await work()) ?? "";
      } catch (error) {
        status.textContent = `That could not be done: ${error.message}.`;
      }
    }
    const button = (text, work) => element("button", { "data-plain": "1", onclick: () => attempt("One moment…", work) }, text);
    const code = (name, text) =>
      element("details", {}, element("summary", {}, name), element("pre", { class: "scroll", tabindex: "0" }, text), button("Copy", async () => ((await popscope.copy(text)) ? "Copied." : "")));

    await attempt("Working this out…", async () => {
      const { view, problem } = (await popscope.fetchView(slide, () => {}, () => dialog.open)) ?? {};
      if (!view) return problem;
      heading.textContent = view.title;
      const files = [
        button("PNG", () => popscope.savePicture(view, "png")),
        button("SVG", () => popscope.savePicture(view, "svg")),
        button("CSV", () => popscope.download("csv", slide)),
        view.workbook && button(view.workbook, () => popscope.download("xlsx", slide)),
      ];
      body.append(
        element("p", { class: "subtitle" }, view.subtitle),
        element("div", { class: "buttons" }, ...files),
        view.table.rows.length ? popscope.table(view.table, "The chart's data") : element("p", {}, "This chart has no data."),
        element("p", { class: "note" }, `${view.scenario} ${view.note}`),
        code("In Python", view.python),
        code("On the command line", view.command),
      );
    });
  };
})();
