// The Data page. Files are sent twice, to check and then to save, so the server keeps no drafts.
(() => {
  const { element, drawSlide, table, base } = window.popscope;
  const byId = (id) => document.getElementById(id);
  const [form, preview] = [byId("upload"), byId("preview")];
  const tell = (text) => byId("notices").replaceChildren(...(text ? [element("p", { class: "notice" }, text)] : []));

  async function send(path, body, doing) {
    tell("");
    byId("working").textContent = doing;
    const response = await fetch(`${base()}data/${path}`, { method: "POST", body, headers: { "X-Popscope": "1" } }).catch(() => null);
    const answer = await response?.json().catch(() => null);
    byId("working").textContent = "";
    if (response?.ok) return answer;
    tell(`Nothing was changed. ${answer?.error ?? "The server did not answer, or a file has changed since it was chosen"}.`);
  }

  function show({ totals, remarks, view, table: bands }, body) {
    const save = async ({ target }) => {
      target.disabled = true;
      const saved = await send("save", body, "Saving…");
      target.disabled = false;
      if (saved) location.href = `${base()}?v=1&baseline=${saved.id}`;
    };
    const chart = element("div", { class: "slide" });
    const about = element(
      "div",
      {},
      element("h3", {}, "This is what was understood"),
      element("dl", {}, ...totals.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])),
      element("ul", { class: "remarks" }, ...remarks.map((each) => element("li", {}, each))),
      element("details", {}, element("summary", {}, "By age and sex"), table(bands, "By age and sex")),
      element("button", { "data-plain": "1", class: "primary", onclick: save }, "Save and explore"),
    );
    preview.replaceChildren(about, chart);
    preview.hidden = false;
    drawSlide(chart, view);
    preview.focus();
  }

  form?.addEventListener("input", ({ target }) => {
    preview.hidden = true;
    const name = form.elements.namedItem("name");
    if (target.files?.[0] && !name.value) name.value = target.files[0].name.replace(/\.\w+$/, "").slice(0, 80);
  });

  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    const body = new FormData(form);
    const size = body.getAll("files").reduce((sum, file) => sum + file.size, 0);
    if (size > Number(form.dataset.limit)) return tell(`The files are larger than the limit of ${form.dataset.limit / 1e6} MB.`);
    const understood = await send("preview", body, "Reading…");
    if (understood) show(understood, body);
  });

  document.addEventListener("click", async ({ target: { dataset } }) => {
    if (!dataset.remove || !confirm(`Remove “${dataset.name}”? Links to it will not work until it is imported again.`)) return;
    if (await send(`remove/${dataset.remove}`, null, "")) location.reload();
  });
})();
