"use strict";
const section = document.querySelector(".moves");
const changes = JSON.parse(section.dataset.changes);
const slider = document.getElementById("step");
const moves = section.querySelectorAll("li");

function show(wanted) {
  const step = Math.max(0, Math.min(changes.length - 1, wanted));
  const lines = [];
  for (const [count, changed] of changes.slice(0, step + 1)) {
    Object.assign(lines, changed).length = count;
  }
  slider.value = step;
  document.getElementById("drawing").innerHTML = lines.join(""); // users' text was escaped when it was drawn
  section.querySelector("figcaption").textContent =
    step ? `Move ${step} of ${moves.length}: ${moves[step - 1].textContent}.` : "The start.";
  document.getElementById("back").disabled = step === 0;
  document.getElementById("next").disabled = step === changes.length - 1;
}

slider.addEventListener("input", () => show(+slider.value));
document.getElementById("back").addEventListener("click", () => show(+slider.value - 1));
document.getElementById("next").addEventListener("click", () => show(+slider.value + 1));
show(0);
