// Presenter mode. It holds every slide already drawn by the server, so moving between them never
// waits. `live`, which the HTML export lacks, redraws a slide with its sliders moved.
(() => {
  const popscope = (window.popscope ??= {});
  // A slide is laid out at about this size and then enlarged, so its type is large on any screen.
  const WIDTH = 880;
  const HEIGHT = 495;
  const AROUND_A_CHART = 200;
  const RETRY_MS = 1500;
  const REST_MS = 600;
  const MOVES = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Backspace: -1, Home: -Infinity, End: Infinity };

  popscope.present = ({ title, slides, start = 0, live = null }) => {
    const { element } = popscope;
    let at = start;
    let edits = new Map();
    let moved = null; // The view with its sliders moved.
    let asking = false;
    let timer;

    const button = (text, onclick, more = {}) => element("button", { "data-plain": "1", onclick, ...more }, text);
    const slide = element("div", { class: "slide" });
    const stage = element("div", { class: "stage" }, slide);
    const counter = element("span", { role: "status" });
    const notice = element("span", { class: "quiet-notice", role: "status" });
    const sliders = element("div", { class: "sliders" });
    const back = button("Back to the slide", () => show(at), { class: "primary" });
    const drawer = element("aside", { class: "drawer", hidden: true, "aria-label": "Live sliders" }, element("h2", {}, "What if…"), sliders, back);
    const toggle = live && button("Sliders (S)", toggleDrawer, { "aria-expanded": "false" });
    const bar = element(
      "div",
      { class: "bar" },
      button("←", () => show(at - 1), { "aria-label": "Previous slide" }),
      counter,
      button("→", () => show(at + 1), { "aria-label": "Next slide" }),
      notice,
      toggle,
      button("Close (Esc)", () => dialog.close()),
    );
    const dialog = element("dialog", { class: "presenter", "aria-label": title || "Briefing", onclose: close }, element("div", { class: "room" }, stage, drawer), bar);
    stage.tabIndex = -1;

    function draw() {
      const view = moved ?? slides[at].view;
      const caption = moved ? "" : slides[at].caption; // It may not hold for other assumptions.
      const least = Math.max(HEIGHT, (view?.leastHeight ?? 0) + AROUND_A_CHART + (caption ? 40 : 0));
      const fits = Math.min(stage.clientWidth / (drawer.hidden ? WIDTH : WIDTH * 0.8), stage.clientHeight / least);
      const scale = Math.max(fits, Math.min(1, stage.clientHeight / least));
      Object.assign(slide.style, { width: `${stage.clientWidth / scale}px`, height: `${stage.clientHeight / scale}px`, transform: `scale(${scale})` });
      if (view) popscope.drawSlide(slide, view, caption);
      else slide.replaceChildren(element("h2", {}, slides[at].problem ?? "This slide is still being worked out."));
      back.disabled = !edits.size;
    }

    function show(index) {
      at = Math.min(Math.max(index, 0), slides.length - 1);
      [edits, moved, notice.textContent] = [new Map(), null, ""];
      clearTimeout(timer);
      counter.textContent = `${at + 1} of ${slides.length}`;
      if (drawer.contains(document.activeElement)) stage.focus();
      sliders.replaceChildren(...(slides[at].view?.sliders ?? []).map(slider));
      draw();
    }

    function slider({ key, label, unit, value, ...span }) {
      const shown = element("strong");
      const write = (number) => (shown.textContent = `${unit ? number.toLocaleString("en-GB") : number} ${unit}`.replace("-", "−").replace(" %", "%"));
      const input = element("input", { type: "range", ...span, value, "aria-label": label });
      input.addEventListener("input", () => {
        write(input.valueAsNumber);
        edits = new Map(edits).set(key, input.value);
        back.disabled = false;
        ask(false);
      });
      write(value);
      return element("label", {}, label, shown, input);
    }

    // One request at a time, so the latest input wins. Slow work starts only once a slider rests.
    async function ask(resting) {
      clearTimeout(timer);
      if (asking || !edits.size) return;
      const asked = edits;
      let wait = null;
      asking = true;
      try {
        const answer = await live(slides[at], [...asked], resting);
        if (edits.size && slides[at] === answer.slide) {
          moved = answer.view ?? moved;
          notice.textContent = answer.problem ?? (answer.pending && !answer.view ? "Working this out…" : "");
          draw();
        }
        if (answer.pending) wait = REST_MS;
      } catch (error) {
        if (edits.size) notice.textContent = error.refused ? error.message : "The server is out of reach, so this is the last chart. Trying again…";
        if (!error.refused) wait = RETRY_MS;
      }
      asking = false;
      if (asked !== edits && wait !== RETRY_MS) ask(false);
      else if (wait) timer = setTimeout(() => ask(true), wait);
    }

    function toggleDrawer() {
      drawer.hidden = !drawer.hidden;
      toggle.setAttribute("aria-expanded", String(!drawer.hidden));
      ((!drawer.hidden && sliders.querySelector("input")) || stage).focus();
      draw();
    }

    function onKey(event) {
      const { key, target } = event;
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      // A clicker sends Page Up and Page Down, which must turn the page even from a slider.
      const isTheirs = target.matches("input, .scroll") ? !key.startsWith("Page") : target.matches("button") && key === " ";
      if (key in MOVES && !isTheirs) {
        dialog.classList.remove("blank");
        show(at + MOVES[key]);
      } else if (key.toLowerCase() === "s" && live) toggleDrawer();
      else if (key.toLowerCase() === "b" || key === ".") dialog.classList.toggle("blank");
      else if (key !== "F5") return; // A clicker's "start" would otherwise reload the page.
      event.preventDefault();
    }

    // In full screen the browser keeps Escape for itself.
    const onFullscreen = () => document.fullscreenElement || dialog.close();
    const resizes = new ResizeObserver(draw);

    function close() {
      clearTimeout(timer);
      edits = new Map();
      resizes.disconnect();
      document.removeEventListener("keydown", onKey);
      document.removeEventListener("fullscreenchange", onFullscreen);
      if (document.fullscreenElement) document.exitFullscreen();
      dialog.remove();
      document.documentElement.classList.remove("presenting");
    }

    function open() {
      document.body.append(dialog);
      dialog.showModal();
      document.documentElement.classList.add("presenting");
      stage.focus();
      show(at);
      resizes.observe(stage);
      document.addEventListener("keydown", onKey);
      document.addEventListener("fullscreenchange", onFullscreen);
    }

    // Full screen first, or the page would lie over the dialog.
    Promise.resolve(document.documentElement.requestFullscreen?.()).then(open, open);
    return { arrived: (index) => dialog.open && index === at && !edits.size && show(at) };
  };
})();
