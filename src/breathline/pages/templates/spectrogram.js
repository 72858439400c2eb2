// The spectrogram, from a grey picture of each minute. Only those in view are coloured.
import { byId, data, make } from "./page.js";
import { SPECTROGRAM, isInView, redraw, xOf } from "./view.js";

const MOST_TILES = 24;
const tiles = new Map(), askedParts = new Set();
// Sixteen stops of the colour map magma (N. Smith and S. van der Walt, CC0).
const STOPS = "000003 0b0824 1f114b 3b0f6f 57147d 711f81 8c2980 a7317d c33b74 dd4968 f0605d fa7f5e fd9f6c febe83 fddd9f fbfcbf".split(" ")
  .map((hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)));
const PALETTE = Array.from({ length: 256 }, (_, shade) => {
  const low = Math.min(Math.floor(shade / 17), 14), share = shade / 17 - low;
  return STOPS[low].map((value, i) => value + share * (STOPS[low + 1][i] - value));
});

function coloured(image, darker) {
  const canvas = make("canvas", { width: image.width, height: image.height });
  const pen = canvas.getContext("2d");
  pen.drawImage(image, 0, 0);
  const pixels = pen.getImageData(0, 0, image.width, image.height);
  for (let i = 0; i < pixels.data.length; i += 4) pixels.data.set(PALETTE[Math.max(pixels.data[i] - darker, 0)], i);
  pen.putImageData(pixels, 0, 0);
  return canvas;
}

// A long recording's pictures lie in scripts beside the page, each of which calls addTiles.
function askForPart(first) {
  if (askedParts.has(first)) return;
  askedParts.add(first);
  const src = `${data.parts.folder}/tiles-${first}.js`, onerror = () => { byId("no-parts").hidden = false; };
  document.head.append(make("script", { src, onerror }));
}

Object.assign(window, {
  addTiles(first, pictures) {
    pictures.forEach((picture, i) => { data.tiles[first + i] = picture; });
    redraw();
  },
});

// The picture of one minute, or nothing while it loads.
function tile(index) {
  if (!data.tiles[index]) return askForPart(index - (index % data.parts.tiles));
  if (!tiles.has(index)) {
    if (tiles.size > MOST_TILES) tiles.delete(tiles.keys().next().value);
    tiles.set(index, null);
    const image = new Image();
    image.onload = () => { tiles.set(index, coloured(image, data.darker[index])); redraw(); };
    image.src = `data:image/jpeg;base64,${data.tiles[index]}`;
  }
  return tiles.get(index);
}

export function drawSpectrogram(pen) {
  const [top, bottom] = SPECTROGRAM;
  data.darker.forEach((_, index) => {
    const start = data.start + index * data.tileLength - data.hop / 2;
    const picture = isInView(start, start + data.tileLength) && tile(index);
    if (!picture) return;
    const width = xOf(start + picture.width * data.hop) - xOf(start);
    pen.drawImage(picture, xOf(start), top, width, bottom - top);
  });
}
