// Buttons. They need no Dash callback: each edits the link, or acts in the browser alone.
(() => {
  const FRAME_MS = 140;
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
    const address = await popscope.address();
    try {
      await navigator.clipboard.writeText(address);
    } catch {
      // Browsers lend the clipboard only to https and localhost.
      return window.prompt("Copy this link:", address);
    }
    label("copy-link", "Link copied");
    setTimeout(() => label("copy-link", "Copy link"), 2000);
  }

  const actions = {
    play: () => (player ? stopPlaying() : play()),
    "copy-link": copyLink,
    "retry-work": () => popscope.work.retry(),
    "resume-work": () => popscope.work.retry(),
    "cancel-work": () => popscope.work.cancel(),
    dismiss: () => popscope.show({ notices: { children: [] } }),
    "toggle-assumptions": (button) =>
      button.setAttribute("aria-expanded", document.body.classList.toggle("assumptions-open")),
  };

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-key], button[data-action]");
    if (!button) return;
    const { key, value = "", action } = button.dataset;
    if (key) popscope.edit(key, value);
    else actions[action](button);
  });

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
      if (player && target.closest("#year--slider, .year, [role=tab], #end-control")) stopPlaying();
    });
  }
  window.addEventListener("popstate", () => player && stopPlaying());
})();
