"use strict";
// A plot is drawn when it comes near the screen, so that a long page opens at once.
const waiting = new Map();
const nearScreen = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawNow(entry.target)),
  { rootMargin: "300px" },
);

function drawNow(element) {
  const { data, layout, clicked } = waiting.get(element);
  waiting.delete(element);
  nearScreen.unobserve(element);
  Plotly.react(element, data, layout, { responsive: true, displayModeBar: false });
  element.removeAllListeners("plotly_click");
  if (clicked) element.on("plotly_click", (event) => clicked(event.points[0].customdata));
}

function draw(element, figure) {
  waiting.set(element, figure);
  nearScreen.unobserve(element);
  nearScreen.observe(element);
}

for (const source of document.querySelectorAll("script.figure")) {
  draw(source.previousElementSibling, JSON.parse(source.textContent));
}
addEventListener("beforeprint", () => [...waiting.keys()].filter((element) => element.offsetParent).forEach(drawNow));
