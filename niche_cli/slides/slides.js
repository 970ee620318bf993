// Typesets the maths, fits each slide, and then starts reveal.js. MathJax loads after this file.

const overflows = (box) =>
  box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;

// Words go beside a picture, and not above or below it, if that leaves the picture larger.
function arrange(picture) {
  const scale = () =>
    Math.min(picture.width / picture.naturalWidth, picture.height / picture.naturalHeight);
  const stacked = scale();
  picture.parentElement.classList.add("beside");
  picture.parentElement.classList.toggle("beside", scale() > stacked);
}

// The number of words on a slide only estimates its height, so a full one may need smaller type.
function fit(body) {
  for (let percent = 96; percent >= 40 && overflows(body); percent -= 4) {
    body.style.setProperty("--fit", percent / 100);
  }
}

// What is typed on a poll is shown again beside its answer.
function carryVotes(poll) {
  const box = poll.querySelector("input");
  box.addEventListener("keydown", (event) => {
    if (["Enter", "Escape", "PageDown", "PageUp"].includes(event.key)) box.blur();
  });
  box.addEventListener("input", () => {
    let slide = poll;
    while ((slide = slide.nextElementSibling) && slide.dataset.kind !== "poll") {
      const echo = slide.querySelector(".votes");
      if (echo) echo.textContent = box.value && `The class said: ${box.value}`;
    }
  });
}

async function start() {
  document.body.classList.add("measuring");
  await Promise.all([...document.fonts].map((font) => font.load()));
  await Promise.allSettled([...document.images].map((picture) => picture.decode()));
  await MathJax.typesetPromise(document.querySelectorAll(".math"));
  // The speaker's window lacks the style that hides this second copy of each formula.
  document.querySelectorAll(".notes mjx-assistive-mml").forEach((copy) => copy.remove());
  document.querySelectorAll(".body > img").forEach(arrange);
  document.querySelectorAll(".body").forEach(fit);
  document.body.classList.remove("measuring");
  document.querySelectorAll("[data-kind=poll]").forEach(carryVotes);
  for (const item of document.querySelectorAll("[data-kind=list] .body > :last-child > li + li")) {
    item.classList.add("fragment");
  }
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 8,
    center: false,
    controls: false,
    hash: true,
    pdfSeparateFragments: false,
    transition: "none",
    scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  Reveal.addKeyBinding({ keyCode: 84, key: "T", description: "Type a poll's votes" }, () =>
    Reveal.getCurrentSlide().querySelector("input")?.focus(),
  );
}

window.MathJax = {
  options: { enableMenu: false },
  startup: { typeset: false, pageReady: start },
};
