// Buttons. They need no Dash callback: each edits the link, or acts in the browser alone.
(() => {
  const FRAME_MS = 140;
  const LEAVING_MS = 3000;
  const popscope = (window.popscope ??= {});
  const label = (id, children) => popscope.show({ [id]: { children } });

  let player = null;

  function stopPlaying() {
    clearInterval(player);
    player = null;
    label("play", "Play");
  }

  function play() {
    const slider = (name) => popscope.valueOf("year--slider", name);
    let year = slider("value") < slider("max") ? slider("value") : slider("min") - 1;
    label("play", "Pause");
    player = setInterval(() => {
      if (slider("value") !== year && year >= slider("min")) return; // Still drawing the last.
      if (year >= slider("max")) stopPlaying();
      else popscope.edit("year", ++year, true);
    }, FRAME_MS);
  }

  async function copyLink() {
    if (!(await popscope.copy(await popscope.address()))) return;
    label("copy-link", "Link copied");
    setTimeout(() => label("copy-link", "Copy link"), 2000);
  }

  async function slideOf(button) {
    await popscope.address();
    return { ...popscope.view(), chart: button.dataset.chart };
  }

  // It stays until it is replaced or the next key or click, so that there is time to follow its link.
  function toast(...children) {
    const holder = document.getElementById("toast") ?? document.body.appendChild(popscope.element("div", { id: "toast", role: "status" }));
    setTimeout(() => holder.replaceChildren(...children), 50);
  }

  async function pin() {
    const { value } = document.getElementById("pin-name");
    if ([...value.trim()].length <= 40) window.dash_clientside.set_props("pin-name", { value: "" });
    await popscope.settled();
    popscope.edit("pin", value);
  }

  // The server writes buttons' values and links' addresses, so they are read once it has caught up.
  async function press(button) {
    await popscope.settled();
    if (!button.disabled) popscope.edit(button.dataset.key, button.dataset.value ?? "");
  }

  async function follow(anchor) {
    await Promise.race([popscope.address(), popscope.pause(LEAVING_MS)]);
    location.assign(anchor.href);
  }

  const actions = {
    pin,
    share: async (button) => popscope.share(await slideOf(button)),
    async "add-slide"(button) {
      const told = popscope.kept.add(await slideOf(button));
      toast(`${told} `, popscope.element("a", { href: document.getElementById("to-briefing").href }, "Open the briefing"));
    },
    play: () => (player ? stopPlaying() : play()),
    "copy-link": copyLink,
    "retry-work": () => popscope.work.retry(),
    "resume-work": () => popscope.work.retry(),
    "cancel-work": () => popscope.work.cancel(),
    dismiss: () => popscope.show({ notices: { children: [] } }),
    "toggle-assumptions": (button) =>
      button.setAttribute("aria-expanded", document.body.classList.toggle("assumptions-open")),
  };

  document.addEventListener("click", (event) => {
    const anchor = event.target.closest("a[href^='./']");
    if (anchor && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) {
      event.preventDefault();
      return follow(anchor);
    }
    const button = event.target.closest("button[data-key], button[data-action]");
    if (!button) return;
    if (button.dataset.action) actions[button.dataset.action](button);
    // A double click's second half would fall on the scenario that has moved into this place.
    else if (event.detail < 2 || !button.closest(".pins")) press(button);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id === "pin-name") pin();
    if (key === "Escape") document.getElementById("toast")?.replaceChildren();
  });
  document.addEventListener("pointerdown", ({ target }) => target.closest("#toast") || document.getElementById("toast")?.replaceChildren());

  const plain = (text) => text.toLowerCase().normalize("NFD").replace(/[^a-z0-9]/g, "");
  (window.dashMantineFunctions ??= {}).byNameOrCode = ({ options, search, limit }) => {
    const wanted = plain(search);
    const rank = ({ label }) => (plain(label) === wanted ? 0 : plain(label).startsWith(wanted) ? 1 : 2);
    return options
      .filter(({ label, value }) => plain(label).includes(wanted) || plain(value).startsWith(wanted))
      .sort((a, b) => rank(a) - rank(b))
      .slice(0, limit);
  };

  // Taking hold of the year, or leaving the view, ends the show.
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target }) => {
      if (player && target.closest("#year--slider, .year, [role=tab], #end-control, .select-baseline")) stopPlaying();
    });
  }
  window.addEventListener("popstate", () => player && stopPlaying());
})();
