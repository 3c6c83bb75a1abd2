"use strict";

// Leaflet would take a string for HTML.
function plain(text, address) {
  return Object.assign(document.createElement(address ? "a" : "span"), { textContent: text }, address && { href: address });
}

function startMap() {
  const place = document.getElementById("map");
  const { spots, moves } = JSON.parse(place.dataset.chart);
  place.hidden = false;
  drawing.hidden = true;
  const map = L.map(place).fitBounds(spots.map(([at]) => at), { padding: [30, 30], maxZoom: 7 });
  L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  }).addTo(map);
  const lines = moves.map(([start, end, label, books]) =>
    L.polyline([start, end], { color: "#1f4e79", opacity: 0.45, weight: 1 + Math.log(books) })
      .bindTooltip(plain(label), { sticky: true }));
  const circles = spots.map(([at, label, books, address, radius]) =>
    L.circleMarker(at, { radius, color: books ? "#8a2b1e" : "#1f4e79", weight: 1, fillOpacity: 0.5 })
      .bindTooltip(plain(label))
      .bindPopup(plain(label, address)));
  const layers = { Movements: L.layerGroup(lines).addTo(map), Places: L.layerGroup(circles).addTo(map) };
  L.control.layers(null, layers, { collapsed: false }).addTo(map);
}

// A narrow screen shows only part of the drawing, so it starts where the books are.
const drawing = document.getElementById("drawing");
if (drawing) drawing.scrollLeft = drawing.dataset.middle * drawing.scrollWidth - drawing.clientWidth / 2;

offerLibrary("map", startMap, true);
