// Light or dark: as the system has it, until the reader chooses.
(() => {
  const KEY = "popscope.theme";
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  let chosen = null;
  try {
    chosen = localStorage.getItem(KEY);
  } catch {
    // Then a choice lasts as long as the page.
  }
  const apply = () => (root.dataset.theme = chosen ?? (system.matches ? "dark" : "light"));

  system.addEventListener("change", apply);
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#theme")) return;
    chosen = root.dataset.theme === "dark" ? "light" : "dark";
    apply();
    try {
      localStorage.setItem(KEY, chosen);
    } catch {
      // As above.
    }
  });
  apply();
})();
