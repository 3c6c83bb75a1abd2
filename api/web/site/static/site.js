// Every page works without this. It fetches the findings of a record, and loads a library when it is asked to.
"use strict";

const REMEMBERED = "pecia library ";

function load(file) {
  const isStyle = file.url.endsWith(".css");
  const element = document.createElement(isStyle ? "link" : "script");
  Object.assign(element, isStyle ? { rel: "stylesheet", href: file.url } : { src: file.url });
  Object.assign(element, { integrity: file.integrity, crossOrigin: "anonymous" });
  return new Promise((resolve, reject) => {
    Object.assign(element, { onload: resolve, onerror: reject });
    document.head.append(element);
  });
}

function remembered(name, value) {
  try {
    if (value !== undefined) sessionStorage.setItem(REMEMBERED + name, value);
    return sessionStorage.getItem(REMEMBERED + name) === "true";
  } catch {
    return false; // storage is switched off
  }
}

// Shows the button for a library, and calls `start` once that has loaded. With `keep`, one press lasts the visit.
function offerLibrary(name, start, keep = false) {
  const offer = document.querySelector(`[data-library="${name}"]`);
  if (!offer) return;
  const button = offer.querySelector("button");
  async function accept() {
    button.disabled = true;
    try {
      await Promise.all(JSON.parse(offer.dataset.files).map(load));
      start();
      offer.hidden = true;
    } catch {
      offer.querySelector("[role=status]").textContent = "It could not be loaded. The page works without it.";
      button.disabled = false;
    }
    remembered(name, keep && offer.hidden);
  }
  offer.hidden = false;
  button.addEventListener("click", accept);
  if ("atOnce" in offer.dataset || remembered(name)) accept();
}

for (const place of document.querySelectorAll("[data-fetch]")) {
  fetch(place.dataset.fetch)
    .then(async (response) => {
      if (response.ok) place.innerHTML = await response.text();
    })
    .catch(() => {}); // its link stays
}

for (const button of document.querySelectorAll("[data-tick-all]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    for (const box of button.form.querySelectorAll("[type=checkbox]")) box.checked = true;
  });
}

// A picture that cannot be had leaves a link to it.
for (const image of document.querySelectorAll(".picture img")) {
  const giveUp = () => image.replaceWith("Picture (not loaded)");
  if (image.complete && !image.naturalWidth) giveUp();
  else image.addEventListener("error", giveUp);
}
