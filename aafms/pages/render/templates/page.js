// The day slider, and the buttons that pick a section. A page can be read without either.
const MILLISECONDS_A_DAY = 86400000;

function markDay(drawing, date) {
  const { left, right, bottom, top, first, last } = JSON.parse(drawing.dataset.frame);
  const along = (Date.parse(date) / MILLISECONDS_A_DAY - first) / (last - first);
  drawing.classList.toggle("marked", along >= 0 && along <= 1);
  drawing.style.setProperty("--left", `${100 * (left + along * (right - left))}%`);
  drawing.style.setProperty("--top", `${100 * (1 - top)}%`);
  drawing.style.setProperty("--bottom", `${100 * bottom}%`);
  for (const prediction of drawing.querySelectorAll("[class^='made-on-']")) {
    prediction.style.display = prediction.classList.contains(`made-on-${date}`) ? "inline" : "none";
  }
}

function startSlider(slider) {
  const section = slider.closest("section");
  const days = JSON.parse(slider.dataset.days);
  const showDay = () => {
    const day = days[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", day.name);
    section.querySelector("output").textContent = day.name;
    section.querySelectorAll(".facts dd").forEach((cell, at) => (cell.textContent = day.texts[at]));
    section.querySelectorAll(".drawing").forEach((drawing) => markDay(drawing, day.date));
  };
  slider.addEventListener("input", showDay);
  showDay();
}

function startChoice(nav) {
  const buttons = [...nav.querySelectorAll("button")];
  const sections = nav.parentElement.querySelectorAll("section");
  const choose = (chosen) =>
    buttons.forEach((button, at) => {
      button.setAttribute("aria-pressed", button === chosen);
      sections[at].classList.toggle("not-chosen", button !== chosen);
    });
  buttons.forEach((button) => button.addEventListener("click", () => choose(button)));
  choose(nav.querySelector("[aria-pressed='true']"));
}

function startControls(within) {
  within.querySelectorAll(".slider input").forEach(startSlider);
  within.querySelectorAll(".choice nav").forEach(startChoice);
}

startControls(document);
document.body.classList.add("scripted");
