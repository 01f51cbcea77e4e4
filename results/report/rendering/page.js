"use strict";
(async () => {
  const { figures, tables } = JSON.parse(document.getElementById("report-data").textContent);
  const CONFIG = { displayModeBar: false, responsive: true, typesetMath: false, showTips: false };
  const FULL_WIDTH = 760, HALF_WIDTH = 420;

  function save(url, name) {
    Object.assign(document.createElement("a"), { href: url, download: name }).click();
  }

  // Plotly writes into what it is given, so each drawing gets a copy.
  function fresh(figure) {
    return structuredClone({ data: figure.data, layout: figure.layout });
  }

  function picture(figure, format, { width = FULL_WIDTH, titled = false }) {
    const copy = fresh(figure);
    if (titled) {
      const text = figure.title.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
      copy.layout.title = { text, x: 0.01, y: 0.98, yanchor: "top", font: { size: 15 } };
      copy.layout.margin.t += 74;
      copy.layout.height += 74;
    }
    const size = { width, height: copy.layout.height, scale: format === "png" ? 2 : 1 };
    return Plotly.toImage({ ...copy, config: CONFIG }, { format, ...size });
  }

  // The page holds its own tables, so they can be saved from a report that was sent on alone.
  for (const link of document.querySelectorAll("a.save")) {
    if (Object.hasOwn(tables, link.download)) link.href = `data:text/csv;base64,${tables[link.download]}`;
  }

  // In a notebook's frame, a link to "#..." would load the notebook's own address.
  const appendix = document.getElementById("appendix");
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const target = document.querySelector(link.getAttribute("href"));
      if (target === appendix) appendix.open = true;
      target.scrollIntoView();
    });
  }

  // A number stays on the line of its unit.
  for (const block of document.querySelectorAll(".answer p, .further p, li, .basis, td.words")) {
    const pieces = block.textContent.split(/(-?\d[\d.]* [^\s\d]{1,10})(?=\s|$)/);
    const whole = (textContent) => Object.assign(document.createElement("span"), { className: "whole", textContent });
    block.replaceChildren(...pieces.map((piece, place) => (place % 2 ? whole(piece) : piece)));
  }

  const frames = [...document.querySelectorAll("figure")].map((frame) => [frame, figures[frame.dataset.figure]]);
  const breathe = () => new Promise((resume) => setTimeout(resume));
  appendix.open = true; // A plot takes its width from the room that it has.
  for (const [frame, figure] of frames) {
    await Plotly.newPlot(frame.querySelector(".plot"), { ...fresh(figure), config: CONFIG });
    for (const button of frame.querySelectorAll("button.save")) {
      const format = button.dataset.format;
      button.addEventListener("click", async () => {
        save(await picture(figure, format, { titled: true }), `${figure.file}.${format}`);
      });
    }
    await breathe();
  }
  appendix.open = false;
  appendix.addEventListener("toggle", () => {
    if (appendix.open) appendix.querySelectorAll(".plot").forEach((plot) => Plotly.Plots.resize(plot));
  });
  for (const [frame, figure] of frames) {
    const copy = Object.assign(new Image(), { className: "printed", alt: figure.title });
    copy.src = await picture(figure, "svg", { width: frame.closest(".paired") ? HALF_WIDTH : FULL_WIDTH });
    frame.querySelector(".plot").after(copy);
  }
  document.body.dataset.drawn = "true";
})();
