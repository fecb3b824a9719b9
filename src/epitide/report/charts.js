// Draw each chart when it nears the screen, or after the page has opened, so that Tab reaches it.
// `ast` has Vega interpret its expressions, since the page's policy forbids compiling text to code.
const waiting = new Set(document.querySelectorAll(".explorer"));

async function draw(figure) {
  if (!waiting.delete(figure)) return;
  const chart = JSON.parse(figure.querySelector("script").textContent);
  const bind = figure.querySelector(".controls");
  const options = { bind, ast: true, actions: false, renderer: "svg" };
  await vegaEmbed(figure.querySelector(".chart"), chart, options);
  figure.classList.add("drawn");
}

const watcher = new IntersectionObserver(
  (seen) => seen.forEach((each) => each.isIntersecting && draw(each.target)),
  { rootMargin: "100%" },
);
waiting.forEach((figure) => watcher.observe(figure));

async function drawNext() {
  const [figure] = waiting;
  if (figure) await draw(figure).finally(() => setTimeout(drawNext, 200));
}
setTimeout(drawNext, 1000);
