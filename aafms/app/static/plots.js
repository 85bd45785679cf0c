// Fetches the plots that are in view, one at a time, so that a slider is never kept waiting.
// Until its successor comes, a plot stays in its place, dimmed.
const NEAR_PIXELS = 40;
let isFetching = false;

function plotsInView() {
  return [...document.querySelectorAll("figure[data-address]")].filter((figure) => {
    const { top, bottom } = figure.getBoundingClientRect();
    return figure.checkVisibility() && bottom > 0 && top < innerHeight + NEAR_PIXELS;
  });
}

function putDrawing(figure, drawing) {
  figure.querySelector(".drawing")?.remove();
  figure.querySelector("h3").after(drawing);
  figure.classList.toggle("wide", "wide" in drawing.dataset);
}

async function fetchPlot(figure) {
  const holder = document.createElement("div");
  const response = await fetch(figure.dataset.address).catch(() => null);
  if (response?.ok) holder.innerHTML = await response.text();
  else holder.innerHTML = '<p class="drawing caption">This plot could not be drawn.</p>';
  delete figure.dataset.address;
  if (response?.status === 410) return; // a newer plot is on its way
  putDrawing(figure, holder.firstElementChild);
  figure.closest("section").querySelector(".slider input")?.dispatchEvent(new Event("input"));
}

async function fetchPlots() {
  if (isFetching) return;
  isFetching = true;
  for (let next; !isWorking() && ([next] = plotsInView()).length; ) await fetchPlot(next);
  isFetching = false;
}

// Call before a part is drawn again, and call what it returns afterwards.
function keepPlots(output) {
  const drawings = () => [...output.querySelectorAll("figure")];
  const before = drawings().map((figure) => figure.querySelector(".drawing"));
  return () => {
    const figures = drawings();
    if (figures.length !== before.length) return;
    figures.forEach((figure, at) => before[at] && putDrawing(figure, before[at]));
  };
}

for (const kind of ["scroll", "resize", "toggle", "click"]) {
  addEventListener(kind, () => setTimeout(fetchPlots), true);
}
