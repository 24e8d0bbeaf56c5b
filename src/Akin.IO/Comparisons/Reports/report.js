"use strict";
const one = selector => document.querySelector(selector);
const all = selector => [...document.querySelectorAll(selector)];
const nameOf = element => decodeURIComponent(element.dataset.name);
const [main, section, stage, slider] = ["main", "section", "#stage", "#slider"].map(one);
const entries = all("nav li").map(item => ({ item, name: nameOf(item.querySelector("bdi")), outcome: item.dataset.outcome }));
const listed = () => entries.filter(entry => !entry.item.hidden);
const accepted = new Set();
let current, bounds, regions = [], filter;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function setLengths(element, lengths) {
  for (const [name, value] of Object.entries(lengths)) element.style.setProperty(`--${name}`, value);
  return element;
}

function parseBox(text) {
  const [x, y, w, h] = text.split(",").map(Number);
  return { x, y, w, h };
}

// The index

function applyFilters() {
  const words = one("#search").value.toLowerCase().split(/\s+/).filter(Boolean);

  // What passes is listed only when it is asked for, or when nothing fails.
  const passing = words.length > 0 || entries.every(entry => entry.outcome === "same");
  for (const { item, name, outcome } of entries) {
    item.hidden = !(filter ? outcome === filter : passing || outcome !== "same") || !words.every(word => name.toLowerCase().includes(word));
  }

  for (const button of all("#filters button")) button.setAttribute("aria-pressed", button.value === filter);
  if (!current || current.item.hidden) open(listed()[0]);
}

function addFilters() {
  for (const outcome of new Set(entries.map(entry => entry.outcome))) {
    const count = entries.filter(entry => entry.outcome === outcome).length;
    one("#filters").append(make("button", { value: outcome }, `${count} ${outcome}`));
    one("#filters").lastChild.addEventListener("click", () => {
      filter = filter === outcome ? undefined : outcome;
      applyFilters();
    });
  }

  if (entries.length > 0 && document.body.className === "folders") one("h1").textContent = "Akin";
}

function stepEntry(step) {
  const shown = listed(), next = shown[shown.indexOf(current) + step];
  if (next) open(next);
}

// The open picture

function layerOf({ box, png }) {
  const { x, y, w } = parseBox(box);
  return setLengths(make("img", { alt: "", src: `data:image/png;base64,${png}` }), { left: x, top: y, width: w });
}

function windowOf(role, details) {
  const actual = () => (details.patched ? [details.expected, details.actual] : [details.actual]).map(layerOf);
  const layers = role === "expected" ? [layerOf(details.expected)]
    : role === "actual" ? actual()
    : [make("span", { className: "pale" }, ...actual()), layerOf(details.marks)];
  return make("span", { className: "window", role: "img", ariaLabel: `${role} picture` }, ...layers);
}

// A region with some of its surroundings, in a shape that suits a screen.
function around(region, margin) {
  const w = Math.min(bounds.w, Math.round(Math.max(region.w + 2 * margin, (region.h + margin) * 4 / 3)));
  const h = Math.min(bounds.h, Math.round(Math.max(region.h + margin, w / 2)));
  const place = (start, length, view, whole) => Math.max(0, Math.min(whole - view, Math.round(start + (length - view) / 2)));
  return { x: place(region.x, region.w, w, bounds.w), y: place(region.y, region.h, h, bounds.h), w, h };
}

function cropOf(region, details) {
  const view = around(region, 20), label = make("small", {}, `${region.x},${region.y},${region.w},${region.h}`);
  const button = make("button", {}, windowOf("expected", details), windowOf("actual", details), label);
  button.classList.toggle("zoomed", view.h <= 72);
  button.addEventListener("click", () => zoom(region));
  return setLengths(button, view);
}

function open(entry) {
  current?.item.removeAttribute("aria-current");
  current = entry;
  section.hidden = !entry;
  one("#nothing").hidden = !!entry;
  if (!entry) return;

  const details = JSON.parse(entry.item.querySelector("script").textContent);
  const roles = details.marks ? ["expected", "actual", "diff"] : ["expected", "actual"].filter(role => details[role]);
  entry.item.setAttribute("aria-current", true);
  entry.item.scrollIntoView({ block: "nearest" });
  bounds = parseBox(details.bounds);
  regions = details.marks ? details.regions.split(" ").filter(Boolean).map(parseBox) : [];
  section.dataset.outcome = entry.outcome;
  section.classList.toggle("pair", !!details.marks);
  one("h2").replaceChildren(...entry.item.querySelector(".outcome").parentNode.cloneNode(true).childNodes);
  one("#explanation").textContent = details.explanation;
  one("#figures").textContent = details.figures;
  one("#crops").replaceChildren(...regions.map(region => cropOf(region, details)));
  stage.replaceChildren(...roles.map(role => make("figure", { className: role }, make("figcaption", {}, role), windowOf(role, details))));
  showAcceptance();
  zoom();
}

// Shows a region, or without one the whole picture.
function zoom(region) {
  const view = region ? around(region, 48) : bounds;
  setLengths(stage, view);
  stage.classList.toggle("zoomed", view.w < bounds.w || view.h < bounds.h);
  one("#whole").setAttribute("aria-pressed", !region);
  all("#crops button").forEach((button, i) => button.setAttribute("aria-pressed", regions[i] === region));
  one('#crops [aria-pressed="true"]')?.scrollIntoView({ block: "nearest", inline: "nearest" });
  scrollToFirstChange();
}

function scrollToFirstChange() {
  const isWhole = !stage.classList.contains("zoomed") && regions.length > 0;
  stage.scrollTop = isWhole ? stage.scrollHeight * regions[0].y / bounds.h - stage.clientHeight / 3 : 0;
}

function stepRegion(step) {
  const at = all("#crops button").findIndex(button => button.getAttribute("aria-pressed") === "true");
  zoom([undefined, ...regions].at((at + 1 + step) % (regions.length + 1)));
}

function show(view) {
  one(`[value="${view}"]`).checked = true;
  delete main.dataset.held;
  if (main.dataset.view === view) return;
  main.dataset.view = view;
  scrollToFirstChange();
}

function showByKey(view) {
  show(view);

  // The arrow keys then move the slider.
  (view === "slider" ? slider : main).focus({ preventScroll: true });
}

function blinkByHand() {
  const next = main.dataset.held === "expected" ? "actual" : "expected";
  show("blink");
  main.dataset.held = next;
}

function split(event) {
  if (event.type !== "input") {
    if (main.dataset.view !== "slider" || !event.buttons) return;
    const { left, width } = stage.querySelector(".window").getBoundingClientRect();
    if (event.clientX > left + width) return;
    slider.value = 100 * (event.clientX - left) / width;
  }

  stage.style.setProperty("--split", `${slider.value}%`);
}

// Accepting

const canAccept = entry => document.body.className === "folders" && entry.outcome !== "same" && entry.outcome !== "error";

// Control characters are spelt out, because a terminal would obey them.
const quotes = {
  posix: word => /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
    .replace(/[\0-\x1f\x7f-\x9f]/g, letter => `'$'${[...new TextEncoder().encode(letter)].map(octal).join("")}''`),
  powershell: word => /^[A-Za-z][\w./-]*$/.test(word) ? word : `"${word.replace(/[`$"\u201c-\u201e]/g, "`$&")}"`
    .replace(/[\0-\x1f\x7f-\x9f]/g, letter => `$([char]${letter.charCodeAt(0)})`),
};
const octal = byte => `\\${byte.toString(8).padStart(3, "0")}`;

// The command prunes all missing pictures or none, so they are accepted together.
function accept(chosen, on) {
  const missing = chosen.some(entry => entry.outcome === "missing") ? entries.filter(entry => entry.outcome === "missing") : [];
  for (const entry of [...chosen, ...missing].filter(canAccept)) {
    accepted[on ? "add" : "delete"](entry);
    entry.item.classList.toggle("accepted", on);
  }

  showAcceptance();
}

function showAcceptance() {
  const chosen = entries.filter(entry => accepted.has(entry)), names = chosen.filter(entry => entry.outcome !== "missing");
  const words = [...all("#sources bdi").map(nameOf), ...names.map(entry => entry.name)];
  const flags = [...names.length < chosen.length ? ["--prune"] : [], ...words.some(word => word.startsWith("-")) ? ["--"] : []];
  one("#command").value = ["akin approve", ...flags, ...words.map(quotes[one("#shell").value])].join(" ");
  one("#accepted").textContent = `${chosen.length} accepted`;
  one("#copy").textContent = "Copy";
  one("footer").hidden = chosen.length === 0;
  one("#accepting").hidden = !current || !canAccept(current);
  one("#accepting span").textContent = current?.outcome === "missing" ? "Remove all unused baselines" : "Accept";
  one("#accept").checked = accepted.has(current);
}

async function copy() {
  one("#command").select();
  try {
    await navigator.clipboard.writeText(one("#command").value);
    one("#copy").textContent = "Copied";
  } catch {
    // A page that is served over plain HTTP has no clipboard.
    one("#copy").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  }
}

const keys = {
  j: () => stepEntry(1),
  k: () => stepEntry(-1),
  n: () => stepRegion(1),
  p: () => stepRegion(-1),
  0: () => zoom(),
  b: blinkByHand,
  a: () => accept([current], !accepted.has(current)),
  "/": () => one("#search").focus(),
  ...Object.fromEntries(all('[name="view"]').map((radio, i) => [i + 1, () => showByKey(radio.value)])),
};

document.addEventListener("keydown", event => {
  if (event.target === one("#search")) {
    if (event.key === "Enter") main.focus();
  } else if ((current || event.key === "/") && !event.ctrlKey && !event.altKey && !event.metaKey && Object.hasOwn(keys, event.key)) {
    event.preventDefault();
    keys[event.key]();
  }
});

for (const entry of entries) entry.item.firstChild.addEventListener("click", () => open(entry));
for (const radio of all('[name="view"]')) radio.addEventListener("change", () => show(radio.value));
for (const type of ["pointerdown", "pointermove"]) stage.addEventListener(type, split);
slider.addEventListener("input", split);
one("#search").addEventListener("input", applyFilters);
one("#whole").addEventListener("click", () => zoom());
one("#accept").addEventListener("change", event => accept([current], event.target.checked));
one("#accept-shown").addEventListener("click", () => accept(listed().filter(entry => filter || entry.outcome !== "missing"), true));
one("#clear").addEventListener("click", () => accept(entries, false));
one("#shell").addEventListener("change", showAcceptance);
one("#copy").addEventListener("click", copy);
one("#shell").value = navigator.platform.startsWith("Win") ? "powershell" : "posix";
addFilters();
applyFilters();
