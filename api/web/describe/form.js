// Checks sentences as they are typed, offers known names, and keeps what is typed in the browser until it is sent.
const form = document.querySelector("form.questionnaire");
const fields = [...form.querySelectorAll("textarea:not([readonly])")];
const address = form.getAttribute("action");
const shelf = ["pecia", form.dataset.user, form.elements.record.value, form.elements.state.value].join(" ");

function keep() {
  const typed = fields.filter((field) => field.value || field.defaultValue).map((field) => [field.name, field.value]);
  localStorage.setItem(shelf, JSON.stringify(typed));
}

function restore() {
  const kept = new Map(JSON.parse(localStorage.getItem(shelf) || "[]"));
  for (const field of kept.size ? fields : []) {
    field.value = kept.get(field.name) ?? "";
    kept.delete(field.name);
    if (field.value) field.closest("details").open = true;
  }
  // Answers for which a check had made room need that room again.
  for (const [name, value] of kept) form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  if (kept.size) form.requestSubmit(form.elements.check);
}

async function ask(what, parameters) {
  const reply = await fetch(`${address}/${what}?${new URLSearchParams(parameters)}`).catch(() => null);
  return reply?.ok && !reply.redirected ? reply.json() : null;
}

async function check(field) {
  const text = field.value;
  const reply = field.dataset.number && (await ask("check", { number: field.dataset.number, text }));
  if (!reply || text !== field.value) return;
  field.setAttribute("aria-invalid", Boolean(reply.expected));
  field.parentElement.querySelector(".expected").hidden = !reply.expected;
}

async function offerNames(field) {
  const text = field.value.slice(0, field.selectionStart).slice(-200);
  const found = field.dataset.number || /[<{][^>}]*$/.test(text) ? await ask("names", { text }) : null;
  form.querySelector(".names")?.remove();
  const list = Object.assign(document.createElement("p"), { className: "names" });
  for (const whole of (found || []).filter((whole) => whole !== text).slice(0, 8)) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: whole.slice(-50) });
    button.onclick = () => {
      field.setRangeText(whole, field.selectionStart - text.length, field.selectionStart, "end");
      field.focus();
      field.dispatchEvent(new Event("input", { bubbles: true }));
    };
    list.append(button);
  }
  if (list.children.length) field.after(list);
}

let waiting;
form.addEventListener("input", ({ target }) => {
  if (!fields.includes(target)) return;
  keep();
  clearTimeout(waiting);
  waiting = setTimeout(() => [check(target), offerNames(target)], 400);
});
form.addEventListener("change", ({ target }) => fields.includes(target) && check(target));
// If saving is refused, the page comes back with the answers and they are kept again.
form.addEventListener("submit", ({ submitter }) => submitter?.name === "save" && localStorage.removeItem(shelf));
"posted" in form.dataset ? keep() : restore();
