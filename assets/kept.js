// The open briefing, kept in the browser so that every page and tab can add to it.
(() => {
  const popscope = (window.popscope ??= {});
  const KEY = "popscope.briefing";
  const MOST_UNDONE = 30;
  const MOST_SLIDES = 60;
  const EMPTY = { format: "popscope-briefing", version: 1, title: "", slides: [] };
  let unsaved = null; // Where the browser refuses to store it, it lasts as long as the page.

  function read() {
    try {
      const kept = unsaved ?? JSON.parse(localStorage.getItem(KEY));
      if (Array.isArray(kept.now.slides) && Array.isArray(kept.before)) return kept;
    } catch {
      // Nothing is kept yet.
    }
    return { now: EMPTY, before: [] };
  }

  function write(kept) {
    for (const before of [kept.before, kept.before.slice(-1)]) {
      try {
        localStorage.setItem(KEY, JSON.stringify({ now: kept.now, before }));
        return void (unsaved = null);
      } catch {
        unsaved = kept;
      }
    }
  }

  popscope.kept = {
    KEY,
    EMPTY,
    briefing: () => read().now,
    isSaved: () => !unsaved,
    lastChange: () => read().before.at(-1)?.change,
    // A run of changes with the same `mergeAs`, such as typing, is undone as one.
    change(change, now, mergeAs = null) {
      const { now: was, before } = read();
      const merged = mergeAs && before.at(-1)?.mergeAs === mergeAs;
      write({ now, before: merged ? before : [...before, { change, mergeAs, briefing: was }].slice(-MOST_UNDONE) });
    },
    undo() {
      const { before } = read();
      if (before.length) write({ now: before.at(-1).briefing, before: before.slice(0, -1) });
    },
    // Returns what to tell the user.
    add(slide) {
      const { now } = read();
      if (now.slides.length >= MOST_SLIDES) return `Not added: a briefing holds at most ${MOST_SLIDES} slides.`;
      this.change("adding a slide", { ...now, slides: [...now.slides, { ...slide, caption: "" }] });
      return unsaved ? "Not added: this browser refuses to store the briefing." : `Added as slide ${now.slides.length + 1}.`;
    },
  };
})();
