// Small tools for every page. Strings always go in as text.
(() => {
  const popscope = (window.popscope ??= {});

  popscope.PLOT = { displayModeBar: false, showSendToCloud: false, showTips: false };

  popscope.pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  popscope.element = (tag, attributes = {}, ...children) => {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
      else if (value || value === 0) made.setAttribute(name, value === true ? "" : value);
    }
    made.append(...children.filter((child) => child || child === 0));
    return made;
  };

  // Where Popscope is served from, with a last slash.
  popscope.base = () => new URL("./", location.href).href;

  // An error with `refused` is the server's answer. Any other means that it could not be reached.
  popscope.post = async (path, body, seconds = 30) => {
    const response = await fetch(popscope.base() + path, {
      method: "POST",
      headers: { "Content-Type": body instanceof Blob ? "application/octet-stream" : "application/json" },
      body: body instanceof Blob ? body : JSON.stringify({ base: popscope.base(), ...body }),
      signal: AbortSignal.timeout(seconds * 1000),
    }).catch(() => null);
    if (response?.ok) return response;
    const cause = (await response?.json().catch(() => null))?.error;
    throw Object.assign(new Error(cause ?? "the server did not answer"), { refused: Boolean(cause) });
  };

  popscope.save = (blob, name) => {
    const href = URL.createObjectURL(blob);
    const anchor = popscope.element("a", { href, download: name });
    (document.querySelector("dialog[open]") ?? document.body).append(anchor);
    anchor.click();
    anchor.remove();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };

  popscope.download = async (kind, body) => {
    const response = await popscope.post(`export/${kind}`, body, 600);
    popscope.save(await response.blob(), decodeURIComponent(response.headers.get("X-File-Name")));
  };

  popscope.copy = async (text) => {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      // Browsers lend the clipboard only to https and localhost.
      window.prompt("Copy this:", text);
      return false;
    }
  };
})();
