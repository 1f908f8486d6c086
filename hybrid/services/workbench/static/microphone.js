// Records one utterance, without the browser's compression and noise filters.

const LONGEST_SECONDS = 30;
const PAUSE_SECONDS = 1.0;
const FRAME_SECONDS = 0.05;
const LEAST_SPEECH_SECONDS = 0.2;
// A frame is speech if it is this much louder than the quiet frames, and near enough to the loudest.
const OVER_NOISE_DB = 12;
const UNDER_PEAK_DB = 30;
const QUIETEST_SPEECH_DB = -55;
const MARGIN_SECONDS = 0.6;

/** Gives a WAV file once the speaker pauses or `stop` is signalled. `onLevel` gets 0 to 1. */
export async function record(stop, onLevel) {
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(`The microphone cannot be used: ${error.message}`);
  });
  const context = new AudioContext();
  try {
    await context.audioWorklet.addModule("/static/capture.js");
    const mono = { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" };
    const capture = new AudioWorkletNode(context, "capture", mono);
    context.createMediaStreamSource(stream).connect(capture);
    return wavFile(await untilPause(capture.port, context.sampleRate, stop, onLevel), context);
  } finally {
    for (const track of stream.getTracks()) track.stop();
    context.close();
  }
}

function untilPause(port, rate, stop, onLevel) {
  const size = Math.round(FRAME_SECONDS * rate);
  const samples = new Float32Array((LONGEST_SECONDS + 1) * rate);
  const levels = [];
  let length = 0;
  return new Promise((resolve) => {
    const finish = () => {
      port.onmessage = null;
      const first = speechFrames(levels)[0] ?? 0;
      resolve(samples.subarray(Math.max(first * size - MARGIN_SECONDS * rate, 0), length));
    };
    port.onmessage = ({ data }) => {
      samples.set(data, length);
      length += data.length;
      if (length < (levels.length + 1) * size) return;
      levels.push(decibels(samples.subarray(length - size, length)));
      onLevel(Math.min(Math.max(1 + levels.at(-1) / 60, 0), 1));
      if (hasPaused(levels) || length > LONGEST_SECONDS * rate) finish();
    };
    if (stop.aborted) finish();
    stop.addEventListener("abort", finish);
  });
}

function decibels(frame) {
  return 10 * Math.log10(frame.reduce((sum, sample) => sum + sample ** 2, 1e-12) / frame.length);
}

function speechFrames(levels) {
  const sorted = [...levels].sort((one, other) => one - other);
  const noise = sorted[Math.floor(sorted.length / 5)];
  const least = Math.max(noise + OVER_NOISE_DB, sorted.at(-1) - UNDER_PEAK_DB, QUIETEST_SPEECH_DB);
  return levels.flatMap((level, frame) => (level > least ? [frame] : []));
}

function hasPaused(levels) {
  const speech = speechFrames(levels);
  const pause = (levels.length - 1 - speech.at(-1)) * FRAME_SECONDS;
  return speech.length * FRAME_SECONDS >= LEAST_SPEECH_SECONDS && pause >= PAUSE_SECONDS;
}

/** One channel of 32-bit floats. */
function wavFile(samples, { sampleRate }) {
  const words = (...values) => new Uint32Array(values);
  const halves = (...values) => new Uint16Array(values);
  const format = [words(16), halves(3, 1), words(sampleRate, 4 * sampleRate), halves(4, 32)];
  const size = samples.byteLength;
  return new Blob(["RIFF", words(36 + size), "WAVEfmt ", ...format, "data", words(size), samples]);
}
