// Puts the server's properties on the page, where they have changed. Only controls go through Dash:
// layouts/handover.py says why.
(() => {
  const popscope = (window.popscope ??= {});
  const ATTRIBUTES = { className: "class", tabIndex: "tabindex" };
  const controls = new Set();
  const shown = {}; // By id and property, as JSON: what the page holds now.

  // Dash describes an element as its type and properties. Anything else is text.
  function nodes(children) {
    return [children ?? []].flat().map((child) => {
      if (!child.type) return String(child);
      const element = document.createElement(child.type);
      set(element, child.props);
      return element;
    });
  }

  function set(element, props) {
    for (const [name, value] of Object.entries(props)) {
      const attribute = ATTRIBUTES[name] ?? name;
      if (name === "children") element.replaceChildren(...nodes(value));
      else if (name === "style") for (const each of Object.entries(value)) element.style.setProperty(...each);
      else if (name === "figure") popscope.drawChart(element, value);
      else if (name === "places") popscope.drawPlaces(element, value);
      else if (value === false || value === null) element.removeAttribute(attribute);
      else element.setAttribute(attribute, value === true ? "" : value);
    }
  }

  // Returns those that are new.
  function remember(id, props) {
    const held = (shown[id] ??= {});
    const changed = {};
    for (const [name, value] of Object.entries(props)) {
      const text = JSON.stringify(value);
      if (held[name] !== text) [held[name], changed[name]] = [text, value];
    }
    return Object.keys(changed).length ? changed : null;
  }

  Object.assign(popscope, {
    takeOver(handover, props) {
      for (const id of handover.controls) controls.add(id), props[id] && remember(id, props[id]);
      for (const [id, contents] of Object.entries(handover.contents)) set(document.getElementById(id), contents);
    },
    show(props) {
      for (const [id, values] of Object.entries(props)) {
        const changed = remember(id, values);
        const element = changed && document.getElementById(id);
        if (changed && controls.has(id)) window.dash_clientside.set_props(id, changed);
        else if (element) set(element, changed);
      }
    },
    // False for a value that we set ourselves, and which Dash has echoed.
    isUsersValue: (id, value) => id in shown && Boolean(remember(id, { value: value ?? null })),
    valueOf: (id, name) => JSON.parse(shown[id][name]),
  });
})();
