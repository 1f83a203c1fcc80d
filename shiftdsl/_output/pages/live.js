// Reloads the page when its file has changed, and keeps the reader's place.
//
// A page that was opened from a file may not fetch one. But it may load itself in a hidden frame,
// and that copy can say which version it is.
"use strict";

const PROBE = "shiftdsl-probe";
const LOOK_MS = 500;
const version = document.currentScript.dataset.version;
const all = (selector) => [...document.querySelectorAll(selector)];

function reload() {
  const opened = all("details[open] > summary").map((summary) => summary.textContent);
  history.replaceState({ scrollY, opened, boxes: all(".long").map((box) => box.scrollTop) }, "");
  // The browser would return to the nth element, which may now be another.
  history.scrollRestoration = "manual";
  location.reload();
}

function returnToPlace({ scrollY, opened, boxes }) {
  for (const summary of all("details > summary")) {
    summary.parentElement.open = opened.includes(summary.textContent);
  }
  all(".long").forEach((box, number) => (box.scrollTop = boxes[number] ?? 0));
  scrollTo(0, scrollY);
  history.replaceState(null, "");
  addEventListener("pageshow", () => setTimeout(() => (history.scrollRestoration = "auto")));
}

function look() {
  const frame = Object.assign(document.createElement("iframe"), { name: PROBE, hidden: true });
  // Once the run has ended, the file has no script, and so gives no answer.
  let silence;
  frame.onload = () => (silence = setTimeout(() => location.reload(), 2 * LOOK_MS));
  onmessage = ({ source, data }) => {
    if (source !== frame.contentWindow) return;
    frame.onload = null;
    clearTimeout(silence);
    frame.remove();
    if (data === version) setTimeout(look, LOOK_MS);
    else reload();
  };
  frame.src = `${location.pathname}?${Date.now()}`;
  document.body.append(frame);
}

if (window.name === PROBE) {
  parent.postMessage(version, "*");
  stop();
} else {
  addEventListener("DOMContentLoaded", () => {
    if (history.state) returnToPlace(history.state);
    setTimeout(look, LOOK_MS);
  });
}
