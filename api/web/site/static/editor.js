// Completion of our terms in the plain text box, and YASGUI's editor in its place for those who ask.
"use strict";

const form = document.getElementById("asking");
const box = form.elements.query;
const list = document.getElementById("completions");
const terms = JSON.parse(box.dataset.terms);

// Those that begin so come first: "ms:year" also offers ms:earliestYear.
function completions(typed) {
  const [prefix, part] = typed.toLowerCase().split(":");
  const all = Object.keys(terms).filter((term) => term.startsWith(`${prefix}:`) && term.toLowerCase().includes(part));
  const begins = (term) => term.toLowerCase().startsWith(`${prefix}:${part}`);
  return [...all.filter(begins), ...all.filter((term) => !begins(term))];
}

box.addEventListener("input", () => {
  const end = box.selectionStart;
  const typed = box.value.slice(Math.max(0, end - 60), end).match(/\b\w+:\w*$/)?.[0];
  const offered = typed ? completions(typed).filter((term) => term !== typed).slice(0, 12) : [];
  list.replaceChildren(...offered.map((term) => {
    const item = document.createElement("li");
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: term, title: terms[term] });
    button.addEventListener("click", () => {
      box.setRangeText(`${term} `, end - typed.length, end, "end");
      list.replaceChildren();
      box.focus();
    });
    item.append(button);
    return item;
  }));
});

box.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
});

function startEditor() {
  const { Yasqe } = Yasgui;
  const typedAt = (token) => token.string.match(/\w+:\w*$/)?.[0];
  Yasqe.registerAutocompleter({
    name: "pecia",
    bulk: false,
    autoShow: true,
    isValidCompletionPosition: (editor) => Boolean(typedAt(editor.getCompleteToken())),
    // While its list is open, the editor asks again wherever the cursor has gone.
    get: (_, token) => (typedAt(token) ? completions(typedAt(token)) : []),
    postProcessSuggestion: (_, token, term) => token.string.slice(0, -typedAt(token).length) + term,
  }, false);
  // Its own completers would ask other sites.
  Yasqe.defaults.autocompleters = ["variables", "pecia"];
  const place = document.createElement("div");
  box.before(place);
  const editor = new Yasqe(place, {
    value: box.value,
    requestConfig: { endpoint: form.action.replace(/query#.*/, "sparql") }, // never its default, which is another site
    persistenceId: null,
    showQueryButton: false,
    createShareableLink: null,
    consumeShareLink: null,
  });
  // It marks a prefix that the query does not declare as an error.
  const prefixes = JSON.parse(box.dataset.prefixes);
  editor.addPrefixes(Object.fromEntries(Object.entries(prefixes).filter(([name]) => name === "ms" || box.value.includes(`${name}:`))));
  const run = () => form.requestSubmit();
  // Tab is left to the browser, so that the keyboard can leave the editor.
  editor.addKeyMap({ "Ctrl-Enter": run, "Cmd-Enter": run, Tab: false, "Shift-Tab": false });
  editor.on("change", () => { box.value = editor.getValue(); });
  box.required = false;
  box.hidden = true;
}

offerLibrary("editor", startEditor, true);
