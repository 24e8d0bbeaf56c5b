"use strict";
const sections = [...document.querySelectorAll("section")];
const all = (section, selector) => [...section.querySelectorAll(selector)];
let current = sections[0];

function show(section, radio) {
  if (!radio) return;
  radio.checked = true;
  section.dataset.view = radio.value;
  delete section.dataset.held;
}

// Shows a region with some of its surroundings, or the whole picture for the button that has no box.
function zoom(section, button) {
  if (!button) return;
  const stage = section.querySelector(".stage");
  const [width, height] = stage.dataset.size.split(",").map(Number);
  let [x, y, w, h] = [0, 0, width, height];
  if (button.dataset.box) {
    const [left, top, across, down] = button.dataset.box.split(",").map(Number);
    w = Math.min(width, Math.max(across + 64, (down + 48) * 4 / 3));
    h = Math.min(height, Math.max(down + 48, w / 2));
    x = Math.max(0, Math.min(width - w, left + (across - w) / 2));
    y = Math.max(0, Math.min(height - h, top + (down - h) / 2));
  }

  for (const [name, value] of Object.entries({ x, y, w, h })) stage.style.setProperty(`--${name}`, Math.round(value));
  stage.classList.toggle("zoomed", w < width || h < height);
  for (const other of all(section, "button")) other.setAttribute("aria-pressed", other === button);
  if (section.getBoundingClientRect().top < 0) section.scrollIntoView();
}

function stepRegion(section, step) {
  const buttons = all(section, "button");
  const at = buttons.findIndex(button => button.getAttribute("aria-pressed") === "true");
  zoom(section, buttons.at((at + step) % buttons.length));
}

function stepSection(step) {
  current = sections[sections.indexOf(current) + step] ?? current;
  current.focus({ preventScroll: true });
  current.scrollIntoView();
}

function blinkByHand(section) {
  const next = section.dataset.held === "expected" ? "actual" : "expected";
  show(section, section.querySelector('[value="blink"]'));
  section.dataset.held = next;
}

for (const section of sections) {
  const stage = section.querySelector(".stage"), slider = section.querySelector('[type="range"]');
  const split = () => stage.style.setProperty("--split", `${slider.value}%`);
  section.addEventListener("focusin", () => current = section);
  for (const radio of all(section, '[type="radio"]')) radio.addEventListener("change", () => show(section, radio));
  for (const button of all(section, "button")) button.addEventListener("click", () => zoom(section, button));
  slider?.addEventListener("input", split);
  for (const type of ["pointerdown", "pointermove"]) {
    stage?.addEventListener(type, event => {
      if (section.dataset.view !== "slider" || !event.buttons) return;
      const bounds = stage.querySelector(".window").getBoundingClientRect();
      slider.value = 100 * (event.clientX - bounds.left) / bounds.width;
      split();
    });
  }
}

function showByKey(number) {
  show(current, all(current, '[type="radio"]')[number - 1]);

  // The arrow keys then move the slider.
  (current.dataset.view === "slider" ? current.querySelector('[type="range"]') : current).focus({ preventScroll: true });
}

const keys = {
  j: () => stepSection(1),
  k: () => stepSection(-1),
  n: () => stepRegion(current, 1),
  p: () => stepRegion(current, -1),
  b: () => blinkByHand(current),
  0: () => zoom(current, current.querySelector("button")),
  ...Object.fromEntries([1, 2, 3, 4].map(number => [number, () => showByKey(number)])),
};

document.addEventListener("keydown", event => {
  if (current && !event.ctrlKey && !event.altKey && !event.metaKey && Object.hasOwn(keys, event.key)) {
    event.preventDefault();
    keys[event.key]();
  }
});
