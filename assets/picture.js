// A view as an SVG or PNG picture, with its title, scenario, source and link. The browser draws it.
(() => {
  const popscope = (window.popscope ??= {});
  const WIDTH = 900;
  const MARGIN = 24;
  const PLOT_HEIGHT = 430;
  const PNG_SCALE = 2;
  const FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, Arial, sans-serif";
  const [INK, MUTED] = ["#1c2430", "#5b6573"];
  const ruler = document.createElement("canvas").getContext("2d");

  function node(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  // A little short of the width, as whoever opens it may have a wider font.
  function wrapped(text, size, weight, width) {
    ruler.font = `${weight} ${size}px ${FONT}`;
    const fits = (line) => ruler.measureText(line).width <= width * 0.95;
    const lines = [""];
    for (const word of text.split(/(?<= )/)) {
      for (const piece of fits(word) ? [word] : [...word]) {
        if (!fits(lines.at(-1) + piece)) lines.push("");
        lines[lines.length - 1] += piece;
      }
    }
    return text ? lines : [];
  }

  async function svgOf(view) {
    const parts = [];
    const inner = WIDTH - 2 * MARGIN;
    let y = MARGIN;
    function write(text, size, { weight = 400, fill = MUTED, x = MARGIN, width = inner } = {}) {
      for (const line of wrapped(text, size, weight, width)) {
        parts.push(node("text", { x, y: y + size, "font-size": size, "font-weight": weight, fill }, line));
        y += size * 1.35;
      }
      y += 4;
    }

    write(view.title, 20, { weight: 650, fill: INK });
    write(view.subtitle, 14);
    if (view.figure.data) {
      const height = Math.max(PLOT_HEIGHT, view.leastHeight);
      const image = await window.Plotly.toImage(structuredClone(view.figure), { format: "svg", width: inner, height, imageDataOnly: true });
      const plot = new DOMParser().parseFromString(image, "image/svg+xml").documentElement;
      parts.push(node("g", { transform: `translate(${MARGIN} ${y})` }, plot));
      y += height + 6;
    } else {
      const width = inner / view.table.head.length;
      for (const row of [view.table.head, ...view.table.rows]) {
        const top = y + 4;
        const weight = row === view.table.head ? 650 : 400;
        y = Math.max(...row.map((cell, at) => ((y = top), write(String(cell ?? ""), 12, { weight, fill: INK, x: MARGIN + at * width, width }), y)));
        parts.push(node("path", { d: `M${MARGIN} ${y}h${inner}`, stroke: "#dfe3e8" }));
      }
      y += 8;
    }
    let x = MARGIN;
    ruler.font = `12px ${FONT}`;
    for (const [name, fill, sign] of view.key) {
      const width = ruler.measureText(name).width + 30;
      if (x + width > WIDTH - MARGIN) [x, y] = [MARGIN, y + 17];
      parts.push(node("text", { x, y: y + 12, "font-size": 12, fill: INK }, node("tspan", { fill }, sign), ` ${name}`));
      x += width;
    }
    y += view.key.length ? 22 : 0;
    write(`${view.scenario} ${view.note}`, 11);
    const first = parts.length;
    write(view.address, 10, { fill: "#1a5fa8" });
    parts.push(node("a", { href: view.address }, ...parts.splice(first)));

    const height = Math.ceil(y + MARGIN / 2);
    const paper = node("rect", { width: WIDTH, height, fill: "white" });
    const svg = node("svg", { width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}`, "font-family": FONT }, node("title", {}, view.title), paper, ...parts);
    return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  }

  async function pngOf(svg) {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(await svg.text())}` });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((resolve) => canvas.toBlob(resolve));
  }

  popscope.savePicture = async (view, kind) => {
    const svg = await svgOf(view);
    popscope.save(kind === "png" ? await pngOf(svg) : svg, `${view.fileStem}.${kind}`);
  };
})();
