// Joins the inputs, the result, the replays and the grammar.

import { button, byId, show } from "./dom.js";
import { GrammarPanel } from "./grammar.js";
import { record } from "./microphone.js";
import { Replay, playAll } from "./replay.js";
import { showResult } from "./result.js";
import { ask } from "./server.js";

const grammar = new GrammarPanel({ onNewRules, onTry: trySentence });
const replays = [];
let choices;
// What is being looked at: a `text`, or a `sound` with perhaps the `demo` that it came from.
let utterance;
// The utterance and the grammar that were chosen last, which may still be on their way.
let coming, opening;
// Only the latest job may change the page.
let latestJob = 0;
let stopRecording, stopReplay;

/** Runs `job`, shows what it is doing, and shows its error. `job` can ask if it is still wanted. */
async function run(doing, job) {
  const number = ++latestJob;
  const isLatest = () => number === latestJob;
  byId("busy").textContent = doing;
  document.body.ariaBusy = "true";
  show(byId("problem"));
  try {
    await job(isLatest);
  } catch (error) {
    if (isLatest()) show(byId("problem"), error.message);
  }
  if (!isLatest()) return;
  byId("busy").textContent = "";
  document.body.ariaBusy = "false";
}

/** Makes the utterance that `get` gives the present one, and has each strategy work on it. */
function analyse(get) {
  stopReplay?.();
  return run("Working…", async (isLatest) => {
    // If this fails, the last result must not pass for its answer.
    document.body.classList.add("outdated");
    const arriving = get ? get() : coming;
    coming = Promise.resolve(arriving).catch(() => utterance);
    const [given] = await Promise.all([arriving, opening]);
    if (!given || !isLatest()) return;
    utterance = given;
    const [route, input] = given.sound
      ? ["understand", { samples: given.sound.samples }]
      : ["parse", { text: given.text }];
    for (const replay of [...replays]) {
      const question = { ...grammar.question, ...input, strategy: replay.choice.value };
      const answer = await ask(route, question);
      if (!isLatest()) return;
      if (replay === replays[0]) showAnswer(answer);
      replay.load(answer);
    }
    document.body.classList.remove("outdated");
  });
}

function showAnswer(answer) {
  showResult(answer, utterance.sound, (place) => grammar.goTo(place));
  byId("search").hidden = false;
  const meant = utterance.demo?.grammar;
  if (meant && meant !== byId("grammar").value && answer.result.status !== "understood") {
    const offer = button("link", () => openGrammar(meant), `Switch to ${meant}`);
    show(byId("offer"), `This recording says “${utterance.demo.text}” `, offer);
  } else {
    show(byId("offer"));
  }
}

/** A recording takes a new search network, which is too much work for each keystroke. */
function onNewRules() {
  if (utterance?.text) analyse();
  if (!utterance?.sound) return;
  const again = button("link", () => analyse(), "Try this recording again");
  show(byId("offer"), "The grammar has changed. ", again);
}

function trySentence(text) {
  byId("sentence").value = text;
  byId("demo").value = "";
  if (text.trim()) analyse(() => ({ text }));
}

function tryFile(file) {
  byId("demo").value = byId("sentence").value = "";
  return analyse(async () => {
    const most = choices.most_upload_bytes;
    if (file.size > most) throw new Error(`${file.name} is larger than the limit of ${most >> 20} MB`);
    const sound = await ask("upload", file).catch((error) => {
      throw new Error(`${file.name ?? "microphone"}: ${error.message}`);
    });
    return { sound };
  });
}

function tryDemo(path) {
  byId("sentence").value = "";
  const demo = choices.demos.find((each) => each.path === path);
  if (demo) analyse(async () => ({ demo, sound: await ask("demo", { demo: path }) }));
}

async function speak() {
  if (stopRecording) return stopRecording.abort();
  const speakButton = byId("speak");
  stopRecording = new AbortController();
  speakButton.textContent = "Stop";
  speakButton.classList.add("recording");
  await run("Listening. A pause ends the recording.", async () => {
    const onLevel = (level) => speakButton.style.setProperty("--level", level);
    tryFile(await record(stopRecording.signal, onLevel));
  });
  stopRecording = undefined;
  speakButton.textContent = "Speak";
  speakButton.classList.remove("recording");
}

function openGrammar(name) {
  byId("grammar").value = name;
  opening = grammar.open(name);
  return analyse();
}

function addReplay() {
  const replay = new Replay(choices.strategies, () => analyse());
  const taken = replays[0]?.choice.value;
  replay.choice.value = choices.strategies.find((name) => name !== taken);
  replay.root.addEventListener("pointerdown", () => stopReplay?.());
  replays.push(replay);
  byId("replays").append(replay.root);
}

function toggleComparison() {
  if (replays.length > 1) {
    replays.pop().root.remove();
  } else {
    addReplay();
    analyse();
  }
  byId("compare").ariaPressed = replays.length > 1;
}

function toggleReplay() {
  if (stopReplay) return stopReplay();
  byId("replay").textContent = "Pause";
  stopReplay = playAll(replays, () => {
    stopReplay = undefined;
    byId("replay").textContent = "Replay";
  });
}

function listenToInputs() {
  const on = (id, type, listener) => byId(id).addEventListener(type, listener);
  on("speak", "click", speak);
  on("input", "submit", (event) => {
    event.preventDefault();
    trySentence(byId("sentence").value);
  });
  on("demo", "change", ({ target }) => tryDemo(target.value));
  on("open", "click", () => byId("file").click());
  on("file", "change", ({ target }) => {
    if (target.files.length) tryFile(target.files[0]);
    target.value = "";
  });
  on("grammar", "change", ({ target }) => openGrammar(target.value));
  on("compare", "click", toggleComparison);
  on("replay", "click", toggleReplay);
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, onDrag);
}

function onDrag(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  if (event.type === "drop") tryFile(event.dataTransfer.files[0]);
}

run("Loading…", async () => {
  choices = await ask("choices");
  byId("grammar").append(...choices.grammars.map((name) => new Option(name)));
  byId("demo").append(...choices.demos.map(({ text, path }) => new Option(text, path)));
  addReplay();
  await grammar.open(choices.grammars[0]);
  listenToInputs();
});
