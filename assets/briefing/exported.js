// The HTML export: the slides one under another, each with its table, and the presenter.
(() => {
  const { element, drawSlide, table, present } = window.popscope;
  const { title, slides } = JSON.parse(document.getElementById("briefing").textContent);
  for (const { view, caption } of slides) {
    const holder = element("div", { class: "slide" });
    const hasTable = view.figure.data && view.table.rows.length;
    const data = hasTable && element("details", {}, element("summary", {}, "The data as a table"), table(view.table, view.title));
    document.getElementById("slides").append(element("li", { class: "card" }, holder, data, element("a", { href: view.address }, "Open this view in Popscope")));
    drawSlide(holder, view, caption);
  }
  document.getElementById("present").addEventListener("click", () => present({ title, slides }));
})();
