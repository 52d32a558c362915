"use strict";
// A plot is drawn when it comes near the screen, so that a long page opens at once.
const figureOf = new Map();
const waiting = new Set();
const ON_PAPER = { width: 660, height: 320 };
const nearScreen = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawNow(entry.target)),
  { rootMargin: "300px" },
);

function drawNow(element, size = {}) {
  const { data, layout, clicked } = figureOf.get(element);
  waiting.delete(element);
  nearScreen.unobserve(element);
  Plotly.newPlot(element, data, { ...structuredClone(layout), ...size }, { responsive: !size.width, displayModeBar: false });
  if (clicked) element.on("plotly_click", (event) => setTimeout(clicked, 0, event.points[0].customdata));
}

function draw(element, figure) {
  figureOf.set(element, figure);
  waiting.add(element);
  nearScreen.unobserve(element);
  nearScreen.observe(element);
}

for (const source of document.querySelectorAll("script.figure")) {
  draw(source.previousElementSibling, JSON.parse(source.textContent));
}
addEventListener("beforeprint", () => figureOf.forEach((_, element) => element.offsetParent && drawNow(element, ON_PAPER)));
addEventListener("afterprint", () => figureOf.forEach((figure, element) => draw(element, figure)));
