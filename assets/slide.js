// Draws a view, as the server describes it, for the Briefing page, the presenter and the HTML export.
(() => {
  const popscope = (window.popscope ??= {});
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, responsive: true };

  popscope.table = ({ head, rows }, name) => {
    const { element } = popscope;
    const text = (cell, column) =>
      typeof cell === "number" && column ? cell.toLocaleString("en-GB", { maximumSignificantDigits: 6 }) : String(cell ?? "–");
    const row = (cells) =>
      element("tr", {}, ...cells.map((cell, at) => element(at ? "td" : "th", { scope: !at && "row" }, text(cell, at))));
    return element(
      "div",
      { class: "scroll data", tabindex: "0", role: "group", "aria-label": name },
      element(
        "table",
        {},
        element("thead", {}, element("tr", {}, ...head.map((each) => element("th", { scope: "col" }, each)))),
        element("tbody", {}, ...rows.map(row)),
      ),
    );
  };

  // `holder` must be in the document. Its plot is kept, so that a slider's change does not flicker.
  popscope.drawSlide = (holder, view, caption = "") => {
    const { element } = popscope;
    const plot = holder.querySelector(".plot") ?? element("div", { class: "plot graph", role: "img" });
    const key = view.key.map(([name, colour, sign]) => {
      const entry = element("span", {}, name);
      entry.style.setProperty("--swatch", colour);
      entry.style.setProperty("--sign", `"${sign}"`);
      return entry;
    });
    plot.setAttribute("aria-label", view.title);
    plot.style.minHeight = `${view.leastHeight}px`;
    holder.replaceChildren(
      element("h2", {}, view.title),
      element("p", { class: "subtitle" }, view.subtitle),
      view.figure.data ? plot : popscope.table(view.table, view.title),
      element("div", { class: "key" }, ...key),
      element("p", { class: "caption" }, caption),
      element("p", { class: "note" }, `${view.scenario} ${view.note}`),
    );
    if (!view.figure.data) return;
    const { data, layout } = structuredClone(view.figure); // Plotly writes into what it is given.
    // Plotly would measure the box after a slide's scaling, and so scale it twice.
    const size = holder.closest(".stage") ? { width: plot.clientWidth, height: plot.clientHeight } : {};
    return window.Plotly.react(plot, data, { ...layout, ...size }, { ...CONFIG, responsive: !size.width });
  };
})();
