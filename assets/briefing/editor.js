// The Briefing page. It is not a Dash page, so that it goes on working while the server is away.
(() => {
  const popscope = window.popscope;
  const { element, kept } = popscope;
  const RETRY_MS = 2000;
  const OWN_ADDRESS = "popscope.briefing.address";
  const byId = (id) => document.getElementById(id);
  const idOf = ({ page, chart, link }) => JSON.stringify([page, chart, link]);

  const answers = new Map(); // By slide: the server's latest answer.
  const loading = new Set();
  let queue = Promise.resolve();
  let rows = [];
  let presenter, addressTimer;

  function tell(text, { undo = false, isProblem = false } = {}) {
    const offer = undo && element("button", { "data-plain": "1", class: "quiet", onclick: actions.undo }, "Undo");
    byId("notices").replaceChildren(...(text ? [element("div", { class: isProblem ? "notice" : "notice good" }, element("span", {}, text), offer)] : []));
  }

  function change(what, edit, mergeAs) {
    const briefing = structuredClone(kept.briefing());
    kept.change(what, edit(briefing) ?? briefing, mergeAs);
    if (!kept.isSaved()) tell("This browser refuses to store the briefing. Save it as a file, or copy its link.", { isProblem: true });
    mergeAs ? showState() : render();
  }

  const check = async (body) => (await popscope.post("briefing/read", body)).json();

  // The address always holds the briefing, after "#" so that no limit on a request cuts it short.
  async function writeAddress() {
    const briefing = kept.briefing();
    const hash = briefing.slides.length ? `#b=${(await check({ briefing })).token}` : "";
    if (JSON.stringify(briefing) !== JSON.stringify(kept.briefing())) return writeAddress();
    history.replaceState(null, "", location.pathname + location.search + hash);
    try {
      sessionStorage.setItem(OWN_ADDRESS, hash);
    } catch {
      // A reload then opens the address, which is the same briefing.
    }
  }

  async function open(body, what) {
    try {
      if (body.size > Number(byId("file").dataset.limit)) throw new Error(`it is larger than the limit of ${byId("file").dataset.limit / 1000} kB`);
      const { briefing } = await check(body);
      const was = kept.briefing();
      if (JSON.stringify(briefing) === JSON.stringify(was)) return render();
      change("opening a briefing", () => briefing);
      tell(was.slides.length ? "This has taken the place of the briefing that was open." : "", { undo: true });
    } catch (error) {
      tell(`${what} could not be opened: ${error.message}. The open briefing is unchanged.`, { isProblem: true });
      render();
    }
  }

  function openAddress() {
    const wanted = new URLSearchParams(location.hash.slice(1));
    let isOwn = false; // Then another tab may have added to the briefing since.
    try {
      isOwn = sessionStorage.getItem(OWN_ADDRESS) === location.hash && kept.briefing().slides.length;
    } catch {
      // As in writeAddress.
    }
    if (isOwn || !location.hash) return render();
    return wanted.has("example") ? open({ example: wanted.get("example") }, "That example") : open({ token: wanted.get("b") ?? "?" }, "That link");
  }

  // Every slide is drawn at once; slow work, such as bands, is then waited for a slide at a time.
  async function load(slide) {
    const id = idOf(slide);
    if (loading.has(id) || (answers.has(id) && !answers.get(id).pending)) return;
    const isWanted = () => kept.briefing().slides.some((each) => idOf(each) === id);
    const take = (answer) => {
      const same = JSON.stringify(answer.view) === JSON.stringify(answers.get(id)?.view);
      answers.set(id, answer);
      byId("offline").textContent = "";
      if (!same || answer.problem) rows.forEach((row, index) => row.id === id && (draw(row), presenter?.arrived(index)));
      showState();
    };
    loading.add(id);
    try {
      take(await (await popscope.post("view", { ...slide, work: false })).json());
      if (answers.get(id).pending) await (queue = queue.catch(() => {}).then(() => popscope.fetchView(slide, take, isWanted)));
    } catch (error) {
      if (error.refused) take({ problem: `This slide cannot be drawn: ${error.message}.` });
      else {
        byId("offline").textContent = "No answer from the server. Trying again…";
        setTimeout(() => isWanted() && load(slide), RETRY_MS);
      }
    }
    loading.delete(id);
  }

  function draw({ id, holder }) {
    const { view, problem } = answers.get(id) ?? {};
    if (view) popscope.drawSlide(holder, view);
    else holder.replaceChildren(element("p", { class: "waiting" }, problem ?? "Working this out…"));
  }

  function rowOf(slide, index, { length }) {
    const button = (text, onclick, more) => element("button", { "data-plain": "1", "data-does": text, "aria-label": `${text}: slide ${index + 1}`, onclick, ...more }, text);
    const refocus = (at, text) => (rows[at]?.item.querySelector(`[data-does="${text}"]:enabled`) ?? rows[at]?.item.querySelector("textarea") ?? byId("undo")).focus();
    const move = (text, by) =>
      button(text, () => {
        change("moving a slide", ({ slides }) => void slides.splice(index + by, 0, ...slides.splice(index, 1)));
        refocus(index + by, text);
      }, { disabled: index + by < 0 || index + by >= length });
    const remove = button("Delete", () => {
      change("deleting a slide", ({ slides }) => void slides.splice(index, 1));
      tell(`Slide ${index + 1} was deleted.`, { undo: true });
      refocus(Math.min(index, length - 2), "Delete");
    });
    const printed = element("p", { class: "caption printed" }, slide.caption);
    const caption = element("textarea", { rows: 4, maxlength: byId("slides").dataset.caption }, slide.caption);
    caption.addEventListener("input", () => {
      printed.textContent = caption.value;
      change("a caption", ({ slides }) => void (slides[index].caption = caption.value.toWellFormed()), `caption ${index}`);
    });
    // A page's name is checked by the server; here it can only ever name a page of this site.
    const href = `./${encodeURIComponent(slide.page)}?${slide.link.replace(/^[^=]*\?/, "")}`;
    const holder = element("div", { class: "slide" });
    const tools = element(
      "div",
      { class: "tools" },
      element("label", {}, `Caption for slide ${index + 1}`, caption),
      element("div", { class: "buttons" }, move("Move up", -1), move("Move down", 1), remove),
      element("div", { class: "buttons" }, button("Present from here", () => present(index)), button("Data and exports", () => popscope.share(slide))),
      element("a", { href }, "Open this view"),
    );
    return { id: idOf(slide), holder, item: element("li", { class: "card" }, holder, printed, tools) };
  }

  function render() {
    const { title, slides } = kept.briefing();
    for (const plot of document.querySelectorAll("#slides .plot")) window.Plotly.purge(plot);
    byId("title").value = title;
    rows = slides.map(rowOf);
    const top = scrollY;
    byId("slides").replaceChildren(...rows.map((row) => row.item));
    rows.forEach(draw);
    scrollTo(0, top);
    slides.forEach(load);
    showState();
  }

  function showState() {
    const { title, slides } = kept.briefing();
    const ready = slides.filter((each) => answers.has(idOf(each)) && !answers.get(idOf(each)).pending).length;
    const count = `${slides.length} slide${slides.length === 1 ? "" : "s"}`;
    byId("progress").textContent = !slides.length ? "" : ready < slides.length ? `Preparing: ${ready} of ${count} ready` : `${count}, ready to present`;
    byId("empty").hidden = slides.length > 0;
    byId("undo").disabled = !kept.lastChange();
    byId("undo").textContent = kept.lastChange() ? `Undo ${kept.lastChange()}` : "Undo";
    for (const each of document.querySelectorAll("[data-needs-slides]")) each.disabled = !slides.length;
    document.title = `${title || "Briefing"} · Popscope`;
    document.body.dataset.state = ready < slides.length ? "busy" : "ready";
    if (showState.written !== (showState.written = JSON.stringify(kept.briefing()))) {
      clearTimeout(addressTimer);
      addressTimer = setTimeout(() => writeAddress().catch(() => (showState.written = null)), 300);
    }
  }

  function present(start) {
    const { title, slides } = kept.briefing();
    const shown = slides.map((slide) => ({
      ...slide,
      get view() { return answers.get(idOf(slide))?.view; },
      get problem() { return answers.get(idOf(slide))?.problem; },
    }));
    const live = async (slide, edits, work) => {
      const { page, chart, link } = slide;
      return { slide, ...(await (await popscope.post("view", { page, chart, link, edits, work }, 8)).json()) };
    };
    presenter = popscope.present({ title, slides: shown, start, live });
  }

  const exporter = (kind) => async () => {
    tell("Preparing the file…");
    await queue.catch(() => {});
    await popscope.download(kind, { briefing: kept.briefing() });
    tell("");
  };

  const actions = {
    present: () => present(0),
    undo() {
      kept.undo();
      tell("");
      render();
    },
    async link() {
      await writeAddress();
      if (await popscope.copy(location.href)) tell("Link copied. It holds the whole briefing.");
    },
    new() {
      change("starting a new briefing", () => kept.EMPTY);
      tell("This is a new briefing.", { undo: true });
    },
    open: () => byId("file").click(),
    // Needs no server, so that work can always be saved.
    json() {
      const briefing = kept.briefing();
      const name = briefing.title.replace(/[<>:"/\\|?*\x00-\x1f]/g, "_").trim() || "Briefing";
      popscope.save(new Blob([`${JSON.stringify(briefing, null, 2)}\n`], { type: "application/json" }), `${name}.json`);
    },
    pptx: exporter("pptx"),
    html: exporter("html"),
    print: () => window.print(),
  };

  for (const [id, action] of Object.entries(actions)) {
    byId(id).addEventListener("click", async () => {
      try {
        await action();
      } catch (error) {
        tell(`That could not be done: ${error.message}.`, { isProblem: true });
      }
    });
  }
  byId("title").addEventListener("input", ({ target }) => change("the title", (briefing) => void (briefing.title = target.value.toWellFormed()), "title"));
  byId("file").addEventListener("change", async ({ target }) => {
    if (target.files[0]) await open(target.files[0], target.files[0].name);
    target.value = "";
  });
  window.addEventListener("hashchange", () => ((showState.written = null), openAddress()));
  window.addEventListener("storage", ({ key }) => key === kept.KEY && render());
  openAddress();
})();
