// The plan's calendar. Every edit is kept in one field, as rows of district, date, opens and hours.
const editsField = () => document.querySelector("[name=edits]");
const isOf = (day) => (row) => row[0] === day.dataset.district && row[1] === day.dataset.date;
const advised = (day) => JSON.parse(day.dataset.advised);
const closure = (day) => [[day.dataset.usuallyOpens, 0]];

function readEdits() {
  try {
    return JSON.parse(editsField().value).filter(Array.isArray);
  } catch {
    return [];
  }
}

function writeEdits(rows) {
  editsField().value = rows.length ? JSON.stringify(rows) : "";
  changed(editsField());
}

function typedPeriods(day) {
  return [...day.querySelectorAll(".period")]
    .map((period) => [...period.querySelectorAll("input")].map((field) => field.value))
    .map(([opens, hours]) => [opens, Number(hours)])
    .filter(([, hours]) => hours);
}

function addPeriod(day, [opens, hours]) {
  const periods = day.querySelector(".periods");
  day.blank ??= periods.removeChild(periods.firstElementChild);
  const period = periods.appendChild(day.blank.cloneNode(true));
  const fields = period.querySelectorAll("input");
  [fields[0].value, fields[1].value] = [opens, hours];
  return fields[0];
}

function drawBars(day) {
  const isEdited = readEdits().some(isOf(day));
  const bar = (kind) => ([opens, hours]) => {
    const [hour, minute] = (opens || "00:00").split(":").map(Number);
    const span = Object.assign(document.createElement("span"), { className: kind });
    span.style.left = `${(100 * (hour + minute / 60)) / 24}%`;
    span.style.width = `${(100 * hours) / 24}%`;
    return span;
  };
  const own = isEdited ? typedPeriods(day).map(bar("own")) : [];
  day.querySelector(".track").replaceChildren(...advised(day).map(bar("advised")), ...own);
  day.classList.toggle("edited", isEdited);
}

function fillDay(day) {
  const edits = readEdits().filter(isOf(day)).map((row) => row.slice(2));
  const periods = edits.length ? edits : advised(day);
  if (day.blank) day.querySelector(".periods").replaceChildren();
  (periods.length ? periods : closure(day)).forEach((period) => addPeriod(day, period));
  drawBars(day);
}

function noteEdit(day) {
  const periods = typedPeriods(day);
  const isAdvised = JSON.stringify(periods) === JSON.stringify(advised(day));
  const own = isAdvised ? [] : periods.length ? periods : closure(day);
  const others = readEdits().filter((row) => !isOf(day)(row));
  writeEdits([...others, ...own.map((row) => [day.dataset.district, day.dataset.date, ...row])]);
  drawBars(day);
}

function undo(day) {
  writeEdits(day ? readEdits().filter((row) => !isOf(day)(row)) : []);
  const days = day ? [day] : [...document.querySelectorAll(".day")];
  days.forEach(fillDay);
  days[0]?.querySelector("[name=hours]").focus();
}

document.addEventListener("input", ({ target }) => {
  if (target.closest(".day")) noteEdit(target.closest(".day"));
});

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-adds-period]")) addPeriod(target.closest(".day"), ["", 0]).focus();
  if (target.matches("[data-undoes]")) undo(target.closest(".day"));
});
