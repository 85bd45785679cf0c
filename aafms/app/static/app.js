// Hands forms and settings to Shiny. The rest is what a page can do without the server.
const SETTLE_MILLISECONDS = 60; // a held arrow key repeats faster than this
const page = document.documentElement;
const unsent = new Map();
let settling;
page.lang = "en";

const isWorking = () => unsent.size > 0 || page.classList.contains("shiny-busy");

function send(name, value) {
  Shiny.setInputValue(name, value, { priority: "event" });
}

function sendSettings() {
  for (const [name, value] of unsent) Shiny.setInputValue(`setting_${name}`, value);
  unsent.clear();
}

// A setting goes into the address, so that a reload keeps it. It waits while the server is busy,
// so that only its latest value is worked out.
function changed(field) {
  const query = new URLSearchParams(location.search);
  field.value ? query.set(field.name, field.value) : query.delete(field.name);
  if (field.dataset.resets) {
    field.dataset.resets.split(" ").forEach((name) => query.delete(name));
    return location.assign(`?${query}`);
  }
  history.replaceState(null, "", `?${query}`);
  carryAlong();
  unsent.set(field.name, field.value);
  clearTimeout(settling);
  settling = setTimeout(() => {
    if (!page.classList.contains("shiny-busy")) sendSettings();
  }, SETTLE_MILLISECONDS);
}

// The forecast and the plan share a date and priors, so the links between them carry those.
function carryAlong() {
  const query = new URLSearchParams(location.search);
  for (const link of document.querySelectorAll("a[data-carries]")) {
    const target = new URLSearchParams(link.search);
    for (const name of link.dataset.carries.split(" ")) {
      query.has(name) ? target.set(name, query.get(name)) : target.delete(name);
    }
    link.search = target;
  }
}

function slide(slider) {
  const [value, label] = JSON.parse(slider.dataset.stops)[slider.valueAsNumber];
  const field = slider.parentElement.querySelector("[type=hidden]");
  slider.setAttribute("aria-valuetext", label);
  slider.parentElement.querySelector("output").textContent = label;
  field.value = value;
  changed(field);
}

// A file that is too large is not read. The server is told its size, and words the refusal.
function upload(chooser, file) {
  const about = { name: file.name, size: file.size };
  const reader = new FileReader();
  reader.onload = () => send("upload", { ...about, base64: reader.result.split(",")[1] ?? "" });
  reader.onerror = () => send("upload", about);
  file.size > Number(chooser.dataset.mostBytes) ? reader.onerror() : reader.readAsDataURL(file);
  chooser.value = ""; // so that the same file can be chosen again once it is mended
}

function addRow(button) {
  const table = button.closest(".growing").querySelector("tbody");
  const row = table.appendChild(table.lastElementChild.cloneNode(true));
  row.querySelectorAll("input").forEach((field) => (field.value = ""));
  row.querySelector("input:not([type=hidden])").focus();
}

async function copy(button) {
  const text = document.getElementById(button.dataset.copies);
  getSelection().selectAllChildren(text);
  await navigator.clipboard.writeText(text.textContent);
  button.textContent = "Copied";
}

// Call before a part is drawn again, and call what it returns afterwards. What was unfolded stays
// so, and a remark is not lost.
function keepState(output) {
  const folds = () => [...output.querySelectorAll("details")];
  const unfolded = folds().map((fold) => fold.open);
  const remark = output.querySelector("textarea")?.value;
  const restorePlots = keepPlots(output);
  return () => {
    if (folds().length === unfolded.length) folds().forEach((f, at) => (f.open ||= unfolded[at]));
    output.querySelectorAll("textarea").forEach((box) => (box.value = remark ?? ""));
    restorePlots();
  };
}

function afterDrawing(output) {
  output.restore?.();
  output.restore = null;
  output.querySelectorAll(".day").forEach(fillDay);
  startControls(output);
  carryAlong();
  output.querySelector("[data-takes-focus]")?.focus();
  fetchPlots();
}

document.addEventListener("submit", (event) => {
  const [form, button] = [event.target, event.submitter];
  event.preventDefault();
  sendSettings();
  if ("live" in form.dataset || (button?.dataset.asks && !confirm(button.dataset.asks))) return;
  const fields = new URLSearchParams(new FormData(form, button));
  setTimeout(() => send(form.dataset.sends, `${fields}`)); // after the settings
});

document.addEventListener("input", ({ target }) => {
  if (target.dataset.stops) slide(target);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") target.files.length && upload(target, target.files[0]);
  else if (target.name && target.form?.matches("[data-live]")) changed(target);
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-adds-row]")) addRow(target);
  if (target.matches("[data-copies]")) copy(target);
  if (target.matches("[data-reloads]")) location.reload();
});

// A file may be dropped anywhere. Left to itself, the browser would open it in place of the app.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    page.classList.toggle("dragging", kind === "dragover");
    const chooser = document.querySelector("[type=file]");
    if (kind === "drop" && chooser) upload(chooser, event.dataTransfer.files[0]);
  });
}

// Going back must not show a screen whose connection has gone.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("pagehide", () => $(document).off("shiny:disconnected"));
$(document).on("shiny:disconnected", () => (document.getElementById("stopped").hidden = false));
$(document).on("shiny:idle", () => setTimeout(() => (sendSettings(), fetchPlots())));
$(document).on("shiny:value", ({ target }) => target.id && (target.restore = keepState(target)));
new MutationObserver((changes) => {
  const drawn = [...new Set(changes.map(({ target }) => target))];
  drawn.filter((part) => part.matches(".shiny-html-output")).forEach(afterDrawing);
}).observe(document.querySelector("main"), { childList: true, subtree: true });
Shiny.addCustomMessageHandler("go", ({ address }) => location.assign(address));
