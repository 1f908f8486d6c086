// The spectrogram with the words on it, and the playing of any stretch.

import { button, byId, element, placed } from "./dom.js";

const PIXELS_PER_SECOND = 170;
// From silence to the loudest, as red, green and blue.
const SHADES = [[12, 20, 33], [24, 52, 88], [26, 122, 128], [126, 204, 140], [253, 246, 190]];

const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

let context, playing;

export function showSound(sound, result, marked) {
  const { seconds } = sound;
  const word = (each, number) => {
    const label = element("span", "", each.word, element("small", "", each.confidence?.toFixed(2)));
    const classes = `timed ${marked.includes(number) ? "marked" : ""}`;
    const box = button(classes, () => play(sound, each), label);
    box.title = `${each.word}, ${each.start.toFixed(2)} to ${each.end.toFixed(2)} s. Click to play.`;
    return placed(box, each, seconds);
  };
  const skipped = (each) => {
    const label = element("span", "", `(${each.text || "skipped"})`);
    const classes = `timed skipped ${result.reason && !each.text ? "marked" : ""}`;
    const box = button(classes, () => play(sound, each), label);
    box.title = `Skipped: ${each.text || "a sound"}. Click to play.`;
    return placed(box, each, seconds);
  };
  const all = button("play-all", () => play(sound, { start: 0, end: seconds }), "▶");
  all.title = all.ariaLabel = "Play the recording";
  byId("timed-words").replaceChildren(...result.words.map(word), ...result.skipped.map(skipped), all);
  byId("sound").firstElementChild.style.minWidth = `${seconds * PIXELS_PER_SECOND}px`;
  drawSpectrogram(byId("spectrogram"), sound);
  drawTicks(seconds);
}

function drawSpectrogram(canvas, { spectrogram, columns }) {
  const levels = bytesOf(spectrogram);
  const image = new ImageData(columns, levels.length / columns);
  const colours = Array.from({ length: 256 }, (_, level) => colourOf(level / 256));
  levels.forEach((level, pixel) => image.data.set(colours[level], 4 * pixel));
  canvas.width = image.width;
  canvas.height = image.height;
  canvas.getContext("2d").putImageData(image, 0, 0);
}

function colourOf(level) {
  const place = level * (SHADES.length - 1);
  const [low, high] = SHADES.slice(Math.floor(place));
  return [...low.map((value, part) => value + (high[part] - value) * (place % 1)), 255];
}

function drawTicks(seconds) {
  const step = seconds < 5 ? 0.5 : 1;
  const ticks = [];
  for (let start = 0; start < seconds - step / 3; start += step) {
    ticks.push(placed(element("span", "", `${start} s`), { start, end: start + step / 3 }, seconds));
  }
  byId("ticks").replaceChildren(...ticks);
}

export function play(sound, { start, end }) {
  context ??= new AudioContext();
  const samples = new Float32Array(bytesOf(sound.samples).buffer);
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: sound.rate });
  buffer.copyToChannel(samples, 0);
  playing?.stop();
  const source = (playing = new AudioBufferSourceNode(context, { buffer }));
  source.connect(context.destination);
  source.start(0, start, end - start);
  const playhead = byId("playhead");
  const left = [start, end].map((time) => `${(100 * time) / sound.seconds}%`);
  playhead.hidden = false;
  playhead.animate({ left }, { duration: 1000 * (end - start), fill: "forwards" });
  source.onended = () => (playhead.hidden ||= source === playing);
}
