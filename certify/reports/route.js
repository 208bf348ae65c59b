"use strict";
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const links = data.links.map(([line, kind, oneWay, passes, number, tail, head, name, reason]) => (
  { line, kind, oneWay, passes, number, tail, head, name, reason, servers: [] }
));
const steps = data.steps.map(([link, backwards, serves, distance, penalties]) => (
  { link: links[link], backwards, serves, distance, penalties }
));
const trips = data.trips;
trips.reduce((first, trip) => {
  Object.assign(trip, { first, steps: steps.slice(first, first + trip.size) });
  for (const step of trip.steps) {
    step.trip = trip;
    if (step.serves && !step.link.servers.includes(trip)) step.link.servers.push(trip);
  }
  return first + trip.size;
}, 0);
const INK = "#1b222b", DEADHEAD = "#495057";
const WIDTHS = { dropped: 1, unused: 1, unserved: 1.6, once: 1.4, optional: 2, repeated: 2.4 };
const namesVertices = links.length <= 60 && !(data.metres && links.some((link) => link.name));

const cellAt = (x, y) => (x >> 2) * 65536 + (y >> 2);

function reversed(line) {
  return line.map((_, i) => line[line.length - 2 - i + 2 * (i % 2)]);
}

const lineOf = (step) => (step.backwards ? reversed(step.link.line) : step.link.line);

// Links of one name are joined end to end, since few are long enough to carry it alone.
function streetsOf(chosen) {
  const ends = new Map(), unused = new Set(chosen.filter((link) => link.name)), streets = [];
  for (const link of unused) {
    for (const key of [`${link.tail}\n${link.name}`, `${link.head}\n${link.name}`]) {
      if (!ends.get(key)?.push(link)) ends.set(key, [link]);
    }
  }
  for (const first of unused) {
    unused.delete(first);
    let line = first.line;
    for (let vertex of [first.tail, first.head]) {
      line = reversed(line);
      for (let next; (next = ends.get(`${vertex}\n${first.name}`).find((link) => unused.has(link)));) {
        unused.delete(next);
        line = line.concat((next.tail === vertex ? next.line : reversed(next.line)).slice(2));
        vertex = next.tail === vertex ? next.head : next.tail;
      }
    }
    streets.push({ name: first.name.slice(0, 40), line });
  }
  return streets;
}

function boundsOf(chosen) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { line } of chosen) {
    for (let i = 0; i < line.length; i += 2) {
      [left, right] = [Math.min(left, line[i]), Math.max(right, line[i])];
      [top, bottom] = [Math.min(top, line[i + 1]), Math.max(bottom, line[i + 1])];
    }
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left || 1, height: bottom - top || 1 };
}

// What a map shows: one trip as its driver needs it, or with `trip` null the whole plan.
class Scene {
  constructor(trip) {
    this.trip = trip;
    this.steps = trip ? trip.steps : steps;
    const used = new Set(this.steps.map((step) => step.link));
    const concerned = trip ? [...used] : links.filter((link) => link.passes || link.reason);
    this.bounds = boundsOf(concerned.length && (links.length > 60 || trip) ? concerned : links);
    this.used = used;
    this.streets = streetsOf([...used]);
    this.otherStreets = streetsOf(links.filter((link) => !used.has(link)));
  }
}

// A scene on a canvas, on the screen or on paper. If it is `sideways`, north is to the left.
class Drawing {
  constructor(canvas, scene, sideways = false) {
    Object.assign(this, { canvas, scene, sideways, pen: canvas.getContext("2d"), x: 0, y: 0, scale: 1 });
  }

  fit(width, height, upright = this.scene.bounds) {
    const bounds = this.sideways ? { x: upright.y, y: -upright.x, width: upright.height, height: upright.width } : upright;
    const margin = namesVertices ? Math.min(200, width / 3) : 60;
    const scale = Math.min((width - margin) / bounds.width, (height - 80) / bounds.height);
    Object.assign(this, { width, height, scale, x: width / 2 - bounds.x * scale, y: height / 2 - bounds.y * scale });
  }

  at(line, i) {
    const x = this.sideways ? line[i + 1] : line[i], y = this.sideways ? -line[i] : line[i + 1];
    return [x * this.scale + this.x, y * this.scale + this.y];
  }

  // A line's length in pixels, and a function that gives the point and the heading at a distance along it.
  measured(line) {
    const pieces = [];
    let length = 0;
    for (let i = 2; i < line.length; i += 2) {
      const [x, y] = this.at(line, i - 2), [u, v] = this.at(line, i), size = Math.hypot(u - x, v - y);
      pieces.push({ x, y, angle: Math.atan2(v - y, u - x), from: length, to: length += size });
    }
    const along = (distance) => {
      const { x, y, angle, from } = pieces.find((piece) => piece.to >= distance) ?? pieces.at(-1);
      return { x: x + (distance - from) * Math.cos(angle), y: y + (distance - from) * Math.sin(angle), angle };
    };
    return { length, along };
  }

  stroke(chosen, colour, width, dashes = [], offset = 0) {
    const pen = this.pen;
    pen.beginPath();
    for (const { line } of chosen) {
      for (let i = 0; i < line.length; i += 2) pen[i ? "lineTo" : "moveTo"](...this.at(line, i));
    }
    pen.setLineDash(dashes);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineDashOffset: offset, lineJoin: "round" });
    pen.lineCap = dashes.length ? "butt" : "round";
    pen.stroke();
    pen.setLineDash([]);
  }

  arrow({ x, y, angle }, size, colour) {
    const pen = this.pen;
    pen.beginPath();
    for (const turn of [0, 2.5, -2.5]) pen.lineTo(x + size * Math.cos(angle + turn), y + size * Math.sin(angle + turn));
    pen.fillStyle = colour;
    pen.fill();
  }

  dot([x, y], radius, colour) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  // Takes the room for a box, unless it is off the map or some of it is taken: so a crowded map stays readable.
  claim({ x, y, angle = 0 }, width, height) {
    const cells = [], [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let along = -width / 2; along <= width / 2; along += 2) {
      for (let across = -height / 2; across <= height / 2; across += 2) {
        const u = x + along * cos - across * sin, v = y + along * sin + across * cos, cell = cellAt(u, v);
        if (!(u >= 0 && v >= 0 && u <= this.width && v <= this.height) || this.taken.has(cell)) return false;
        cells.push(cell);
      }
    }
    for (const cell of cells) this.taken.add(cell);
    return true;
  }

  // Keeps later labels off these links.
  claimLines(chosen) {
    for (const { line } of chosen) {
      for (let i = 2; i < line.length; i += 2) {
        const [x, y] = this.at(line, i - 2), [u, v] = this.at(line, i);
        if (Math.max(x, u) < 0 || Math.max(y, v) < 0 || Math.min(x, u) > this.width || Math.min(y, v) > this.height) continue;
        const count = Math.min(2000, Math.ceil(Math.hypot(u - x, v - y) / 3));
        for (let k = 0; k < count; k++) this.taken.add(cellAt(x + (u - x) * k / count, y + (v - y) * k / count));
      }
    }
  }

  widthOf(words, size, weight) {
    this.pen.font = `${weight} ${size}px sans-serif`;
    return this.pen.measureText(words).width;
  }

  label(words, place, colour, { size = 12, weight = 600, always = false } = {}) {
    const pen = this.pen, width = this.widthOf(words, size, weight);
    if (!this.claim(place, width + 2, size - 3) && !always) return false;
    pen.save();
    pen.translate(place.x, place.y);
    pen.rotate(place.angle ?? 0);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: colour, textAlign: "center", textBaseline: "middle" });
    pen.strokeText(words, 0, 0);
    pen.fillText(words, 0, 0);
    pen.restore();
    return true;
  }

  drawStreets(thickness) {
    const { trip } = this.scene, ofKind = (kind) => links.filter((link) => link.kind === kind);
    if (!trip && !data.isSplit) {
      for (const kind in WIDTHS) this.stroke(ofKind(kind), data.colours[kind], WIDTHS[kind] * thickness, kind === "unserved" ? [3, 4] : []);
      return;
    }
    const unserved = trip && data.isSplit ? [] : ofKind("unserved"), idle = new Set();
    this.stroke(unserved.length ? links.filter((link) => link.kind !== "unserved") : links, "#cfd4da", thickness);
    this.stroke(unserved, data.colours.unserved, 1.6 * thickness, [2, 3]);
    for (const { link } of this.scene.steps) if (trip ? !link.servers.includes(trip) : !link.servers.length) idle.add(link);
    this.stroke(idle, DEADHEAD, 1.3 * thickness, [5, 3]);
    for (const own of trip ? [trip] : trips) {
      const served = new Set(own.steps.filter((step) => step.serves).map((step) => step.link));
      this.stroke([...served].filter((link) => trip || link.servers.length === 1), own.colour, 2.4 * thickness);
      for (const link of trip ? [] : served) {  // trips that share a street take turns along it
        const { length } = link.servers, turn = link.servers.indexOf(own);
        if (length > 1) this.stroke([link], own.colour, 2.4 * thickness, [7, 7 * (length - 1)], 7 * turn);
      }
    }
  }

  drawEnds() {
    const shown = this.scene.steps;
    if (!shown.length) return;
    const start = this.at(lineOf(shown[0]), 0), end = this.at(reversed(lineOf(shown.at(-1))), 0);
    for (const [[x, y], words] of String(start) === String(end) ? [[start, "start and end"]] : [[start, "start"], [end, "end"]]) {
      this.dot([x, y], 8, "#fff");
      this.dot([x, y], 6, INK);
      this.claim({ x, y }, 10, 10);
      const inside = x > 0 && x < this.width ? Math.max(48, Math.min(this.width - 48, x)) : x;
      this.label(words, { x: inside, y: y + 17 }, INK, { always: true });
    }
  }

  drawNames(streets, colour) {
    const size = 11, placed = new Map();
    const long = streets.map(({ name, line }) => ({ name, ...this.measured(line) })).filter(({ length }) => length > 30);
    for (const { name, length, along } of long.sort((a, b) => b.length - a.length)) {
      const width = this.widthOf(name, size, 400), span = Math.min(width, length), stride = Math.max(12, length / 200);
      if (!placed.has(name)) placed.set(name, []);
      // From the middle outwards, on either side, wherever the street is straight enough.
      for (let i = 0; length > 0.7 * width && Math.ceil(i / 2) * stride <= (length - span) / 2; i++) {
        const middle = length / 2 + (-1) ** i * Math.ceil(i / 2) * stride;
        const [a, b, centre] = [middle - span / 2, middle + span / 2, middle].map(along);
        const x = (a.x + b.x + 2 * centre.x) / 4, y = (a.y + b.y + 2 * centre.y) / 4;
        if (Math.hypot(b.x - a.x, b.y - a.y) < 0.95 * span) continue;
        if (placed.get(name).some((other) => Math.hypot(other.x - x, other.y - y) < 400)) continue;
        const angle = Math.atan((b.y - a.y) / (Math.abs(b.x - a.x) < 0.01 ? 0 : b.x - a.x));
        const beside = (by) => ({ x: x + by * Math.sin(angle), y: y - by * Math.cos(angle), angle });
        if ([9, -10].some((by) => this.label(name, beside(by), colour, { size, weight: 400 }))) placed.get(name).push({ x, y });
      }
    }
  }

  // Each number stands to the right of the street that its cue leads into.
  drawCues(trip) {
    trip.cues.forEach((step, i) => {
      const { length, along } = this.measured(lineOf(trip.steps[step]));
      [18, 30, 45].some((distance) => {
        const { x, y, angle } = along(Math.min(distance, length / 2)), aside = 10 + 2.5 * String(i + 1).length * Math.abs(Math.sin(angle));
        const place = { x: x - aside * Math.sin(angle), y: y + aside * Math.cos(angle) };
        return length > 10 && this.label(String(i + 1), place, trip.colour, { size: 10, weight: 700 });
      });
    });
  }

  drawArrows() {
    const { trip } = this.scene, seen = new Set();
    const lines = trip ? trip.steps.filter((step) => step.serves).map(lineOf) : data.isSplit ? [] : links.filter((link) => link.oneWay).map((link) => link.line);
    for (const line of lines) {
      const { length, along } = this.measured(line), at = along(length * (trip ? 0.6 : 0.5));
      const isNew = length > (trip ? 16 : 9) && seen.size < seen.add(`${at.x >> 5} ${at.y >> 5} ${trip && at.angle > 0}`).size;
      if (isNew) this.arrow(at, length > 60 ? 6.5 : 4.5, INK);
    }
  }

  drawCounts() {
    for (const link of links.length < 200 * (1 + this.scale * 1000) ? links : []) {
      const { length, along } = link.passes > 1 ? this.measured(link.line) : { length: 0 };
      const { x, y } = length > 70 ? along(length / 2) : {};
      if (length > 70) this.label(`×${link.passes}`, { x: x + 16, y: y + 12 }, data.colours.repeated);
    }
  }

  drawVertices() {
    const places = new Map(links.flatMap(({ line, tail, head }) => [[tail, this.at(line, 0)], [head, this.at(line, line.length - 2)]]));
    for (const [vertex, [x, y]] of places) {
      const name = vertex.slice(0, 24);
      this.dot([x, y], 3.5, INK);
      this.label(name, { x: x + 8 + this.widthOf(name, 12, 600) / 2, y: y - 11 }, INK, { always: true });
    }
  }

  drawScale() {
    const units = data.miles ? [["mi", 1609.344], ["ft", 0.3048]] : [["km", 1000], ["m", 1]];
    const most = 120 * data.metres / this.scale, [unit, metres] = units[most >= units[0][1] ? 0 : 1];
    const power = 10 ** Math.floor(Math.log10(most / metres)), count = [5, 2, 1].find((own) => own * power * metres <= most) * power;
    const width = count * metres * this.scale / data.metres, y = this.height - 10;
    this.pen.fillStyle = INK;
    this.pen.fillRect(12, y, width, 2);
    this.label(`${Number(count.toPrecision(1))} ${unit}`, { x: 12 + width / 2, y: y - 8 }, INK, { size: 11, weight: 400, always: true });
    this.arrow({ x: 16, y: 16, angle: this.sideways ? Math.PI : -Math.PI / 2 }, 7, INK);
    this.label("N", { x: 16, y: 30 }, INK, { size: 11, always: true });
  }

  // `done` steps of the scene are marked.
  draw(ratio, done = 0) {
    const { canvas, pen, scene } = this, step = scene.steps[done - 1];
    const thickness = links.length < 300 ? 1.6 : links.length > 5000 && this.scale < 0.003 && !scene.trip ? 0.6 : 1;
    [canvas.width, canvas.height] = [this.width * ratio, this.height * ratio];
    pen.scale(ratio, ratio);
    this.taken = new Set();
    this.stroke(scene.steps.slice(0, done).map((earlier) => earlier.link), "#ffe08a", 7 * thickness);
    this.drawStreets(thickness);
    this.drawArrows();
    if (step) {
      const { length, along } = this.measured(lineOf(step));
      this.stroke([step.link], INK, 5);
      this.arrow(along(length / 2), 12, INK);
    }
    if (data.metres) this.drawScale();
    if (namesVertices) this.drawVertices();
    this.drawEnds();
    this.drawNames(scene.streets, INK);
    this.claimLines(scene.used);
    if (scene.trip) this.drawCues(scene.trip);
    else if (!data.isSplit) this.drawCounts();
    this.drawNames(scene.otherStreets, "#7b848d");
  }
}

// On paper

const PAPER = [700, 930], PRINTED_PIXELS = 150e6;  // the latter for all maps together

window.onbeforeprint = () => {
  const parts = [[element("overview"), null], ...trips.map((trip) => [element(trip.anchor), trip])].filter(([part]) => part && !part.hidden);
  const ratio = Math.min(3, Math.sqrt(PRINTED_PIXELS / (parts.length * PAPER[0] * PAPER[1])));
  for (const [part, trip] of parts) {
    const scene = new Scene(trip), drawing = new Drawing(part.querySelector("canvas"), scene, scene.bounds.width > 1.15 * scene.bounds.height);
    drawing.fit(...PAPER);
    drawing.draw(ratio);
  }
};

// On the screen

const canvas = element("map"), slider = element("step"), map = new Drawing(canvas, null);
let timer = null, pending = false;

function redraw() {
  if (!pending) requestAnimationFrame(draw);
  pending = true;
}

function draw() {
  pending = false;
  map.draw(window.devicePixelRatio || 1, Number(slider.value));
}

function fit(bounds) {
  if (canvas.clientWidth) map.fit(canvas.clientWidth, canvas.clientHeight, bounds);
  redraw();
}

// The other trips leave the map, the page and the print.
function choose(trip) {
  map.scene = new Scene(trip);
  slider.max = map.scene.steps.length;
  for (const own of trips) element(own.anchor).hidden = Boolean(trip) && own !== trip;
  for (const part of document.querySelectorAll("#overview, .facts")) part.hidden = Boolean(trip);
  for (const button of document.querySelectorAll("[data-trip]")) button.setAttribute("aria-pressed", (trips[button.dataset.trip] ?? null) === trip);
  fit();
  goTo(0);
}

function goTo(number) {
  slider.value = number;
  const step = map.scene.steps[slider.value - 1];
  element("position").textContent = "Step along the route with the slider, the buttons or the arrow keys.";
  if (step) {
    const { name, tail, head } = step.link, [from, to] = step.backwards ? [head, tail] : [tail, head];
    const [x, y] = map.at(reversed(lineOf(step)), 0), own = step.trip.steps;
    element("position").textContent = `${data.isSplit ? `${step.trip.name}, step` : "Step"} ${own.indexOf(step) + 1} of ${own.length}: `
      + `${step.serves ? "serve" : "pass"} ${name || `link ${step.link.number}`}\n${from} → ${to}\n${step.distance} so far`
      + (step.penalties ? `, and ${step.penalties} in turn penalties` : "");
    if (x < 0 || y < 0 || x > map.width || y > map.height) {
      map.x += map.width / 2 - x;
      map.y += map.height / 2 - y;
    }
  }
  redraw();
}

const advance = (by) => goTo(Number(slider.value) + by);

function play() {
  clearInterval(timer);
  if (!timer && slider.value === slider.max) goTo(0);
  timer = timer ? null : setInterval(() => (slider.value === slider.max ? play() : advance(1)), 150);
  element("play").textContent = timer ? "Pause" : "Play";
}

function zoom(factor, x = map.width / 2, y = map.height / 2) {
  map.x = x + (map.x - x) * factor;
  map.y = y + (map.y - y) * factor;
  map.scale *= factor;
  redraw();
}

function distanceTo({ line }, x, y) {
  let least = Infinity;
  for (let i = 2; i < line.length; i += 2) {
    const [a, b] = map.at(line, i - 2), [c, d] = map.at(line, i);
    const share = Math.min(1, Math.max(0, ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2 || 1)));
    least = Math.min(least, Math.hypot(a + share * (c - a) - x, b + share * (d - b) - y));
  }
  return least;
}

function describe({ name, number, kind, passes, reason, servers }) {
  const isOneTrip = data.isSplit && !element("trips");
  const state = data.isSplit && servers.length ? `served by ${servers.map((trip) => trip.name.toLowerCase()).join(" and ")}`
    : isOneTrip && !reason ? "not served by this trip" : data.meanings[kind];
  return `${name ? `${name}, ` : ""}link ${number}: ${state}${reason ? `\nIt is among the links ${reason}.` : `\nPasses: ${passes}`}`;
}

slider.oninput = () => advance(0);
element("back").onclick = () => advance(-1);
element("next").onclick = () => advance(1);
element("play").onclick = play;
element("fit").onclick = () => fit(boundsOf(links));
element("in").onclick = () => zoom(2);
element("out").onclick = () => zoom(0.5);
for (const button of document.querySelectorAll("[data-trip]")) button.onclick = () => choose(trips[button.dataset.trip] ?? null);
// A phone resizes its window whenever the address bar slides; that must not undo a zoom.
window.onresize = () => (canvas.clientWidth !== map.width || canvas.clientHeight !== map.height) && fit();
element("sheets").onclick = ({ target }) => {
  const number = target.closest("[data-step]")?.dataset.step;
  if (number === undefined) return;
  goTo(number - (map.scene.trip?.first ?? 0));
  window.scrollTo(0, 0);
};
document.onkeydown = (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (by && event.target !== slider) advance(by);
};

const pointers = new Map();
let dragged = 0;
canvas.onclick = ({ offsetX, offsetY }) => {
  const near = links.map((link) => [distanceTo(link, offsetX, offsetY), link]).filter(([distance]) => distance < 8);
  if (dragged > 4 || !near.length) return;
  element("position").textContent = describe(near.reduce((best, own) => (own[0] < best[0] ? own : best))[1]);
};
canvas.onpointerdown = ({ pointerId, offsetX, offsetY }) => {
  dragged = 0;
  pointers.set(pointerId, [offsetX, offsetY]);
  canvas.setPointerCapture(pointerId);
};
canvas.onpointerup = canvas.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
canvas.onpointermove = ({ pointerId, offsetX, offsetY }) => {
  if (!pointers.has(pointerId)) return;
  const [x, y] = pointers.get(pointerId), [, other] = [...pointers].find(([id]) => id !== pointerId) ?? [];
  pointers.set(pointerId, [offsetX, offsetY]);
  dragged += Math.hypot(offsetX - x, offsetY - y);
  if (other) {
    zoom((Math.hypot(offsetX - other[0], offsetY - other[1]) || 1) / (Math.hypot(x - other[0], y - other[1]) || 1), ...other);
  } else {
    map.x += offsetX - x;
    map.y += offsetY - y;
    redraw();
  }
};
canvas.ondblclick = ({ offsetX, offsetY }) => zoom(2, offsetX, offsetY);
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 500), event.offsetX, event.offsetY);
}, { passive: false });
choose(data.isSplit && !element("trips") ? trips[0] : null);
draw();
