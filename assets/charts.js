// Draws each card's figure with Plotly, at the size of its holder, once it is on show.
(() => {
  const popscope = (window.popscope ??= {});
  const charts = new Map(); // By holder: its figure, and the size at which that was drawn.

  function draw() {
    // All are measured first, since each drawing would make the next measure lay out the page again.
    const sized = [...charts].map(([holder, chart]) => [holder, chart, holder.clientWidth, holder.clientHeight]);
    for (const [holder, chart, width, height] of sized) {
      if (!width || chart.size === `${width} ${height}`) continue;
      chart.size = `${width} ${height}`;
      const isNew = !holder.firstChild;
      const plot = holder.firstChild ?? holder.appendChild(popscope.element("div"));
      window.Plotly.react(plot, chart.figure.data, { ...chart.figure.layout, width, height }, popscope.PLOT);
      if (isNew && holder.id === "map-graph") plot.on("plotly_click", chooseArea);
    }
  }

  function chooseArea({ points: [{ customdata: code }] }) {
    if (code) popscope.edit("area", code);
  }

  const resizes = new ResizeObserver(draw);
  matchMedia("print").addEventListener("change", draw);

  let isDue = false;
  popscope.drawChart = (holder, figure) => {
    if (!charts.has(holder)) resizes.observe(holder);
    charts.set(holder, { figure });
    if (!isDue) queueMicrotask(() => ((isDue = false), draw())); // After the text around them.
    isDue = true;
  };
})();
