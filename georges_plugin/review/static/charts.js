import { el } from "./dom.js";

export function averageWord(rows) {
  const canvas = el("canvas", { width: rows[0].length, height: rows.length });
  const pixels = new Uint8ClampedArray(rows.flat().flatMap((grey) => [grey, grey, grey, 255]));
  canvas.getContext("2d").putImageData(new ImageData(pixels, canvas.width), 0, 0);
  return canvas;
}

// From a grey of the scan to that of the cleaned page, both from 0 to 1.
export const curveOf = ([black, white, gamma], curve) => (x) =>
  x <= black ? 0 : x >= white ? 1 : (curve === "stretch" ? (x - black) / (white - black) : x) ** gamma;

// The greys of the measured words, what becomes black and white, and the curve between.
export function drawLevels(canvas, histogram, [black, white, gamma], curve) {
  const { width, height } = canvas;
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, width, height);
  pen.fillStyle = "#23272e22";
  pen.fillRect(0, 0, black * width, height);
  pen.fillStyle = "#e0a03022";
  pen.fillRect(white * width, 0, width, height);

  const tallest = Math.sqrt(Math.max(...histogram));
  pen.fillStyle = "#8b929c";
  histogram.forEach((share, grey) => {
    pen.fillRect((grey * width) / 256, height, width / 256, (-0.92 * height * Math.sqrt(share)) / tallest);
  });

  pen.fillStyle = "#23272e";
  for (const level of [black, white]) pen.fillRect(level * width - 1, 0, 2, height);
  pen.beginPath();
  for (let column = 0; column <= width; column++) {
    const y = curveOf([black, white, gamma], curve)(column / width);
    pen.lineTo(column, height - 3 - y * (height - 6));
  }
  Object.assign(pen, { strokeStyle: "#1f5c7a", lineWidth: 3 });
  pen.stroke();
}
