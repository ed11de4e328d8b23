// Draws a view, as the server describes it, for the Briefing page, the presenter and the HTML export.
(() => {
  const popscope = (window.popscope ??= {});

  popscope.table = ({ head, rows }, name) => {
    const { element } = popscope;
    // One count of decimals down a column, so that its points line up: enough for its largest to show four figures.
    const decimals = head.map((_, column) => {
      const numbers = rows.map((cells) => cells[column]).filter((cell) => typeof cell === "number");
      return numbers.every(Number.isInteger) ? 0 : Math.min(Math.max(3 - Math.floor(Math.log10(Math.max(...numbers.map(Math.abs)))), 0), 8);
    });
    const text = (cell, column) =>
      typeof cell === "number" && column
        ? cell.toLocaleString("en-GB", { minimumFractionDigits: decimals[column], maximumFractionDigits: decimals[column] }).replace("-", "−")
        : String(cell ?? "–");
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
    return window.Plotly.react(plot, data, { ...layout, ...size }, { ...popscope.PLOT, responsive: !size.width });
  };
})();
